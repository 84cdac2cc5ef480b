<?xml version="1.0" encoding="UTF-8"?>
<objectModel xmlns="http://standards.ieee.org/IEEE1516-2010">
  <modelIdentification>
    <name>MachineShop</name>
    <type>FOM</type>
    <description>One technician patrols machines that fail now and then.</description>
  </modelIdentification>
  <interactions>
    <interactionClass>
      <name>HLAinteractionRoot</name>
      <interactionClass>
        <name>StartOfShift</name>
        <sharing>PublishSubscribe</sharing>
        <transportation>HLAreliable</transportation>
        <order>TimeStamp</order>
        <semantics>The machines start.</semantics>
        <parameter><name>Seed</name><dataType>Seed</dataType></parameter>
      </interactionClass>
      <interactionClass>
        <name>Inspection</name>
        <sharing>PublishSubscribe</sharing>
        <transportation>HLAreliable</transportation>
        <order>TimeStamp</order>
        <semantics>The technician has reached a machine.</semantics>
        <parameter><name>Machine</name><dataType>Number</dataType></parameter>
      </interactionClass>
      <interactionClass>
        <name>Finding</name>
        <sharing>PublishSubscribe</sharing>
        <transportation>HLAreliable</transportation>
        <order>TimeStamp</order>
        <semantics>The machine answers, at the same instant.</semantics>
        <parameter><name>Failed</name><dataType>HLAboolean</dataType></parameter>
      </interactionClass>
      <interactionClass>
        <name>Repair</name>
        <sharing>PublishSubscribe</sharing>
        <transportation>HLAreliable</transportation>
        <order>TimeStamp</order>
        <semantics>The machine runs again.</semantics>
        <parameter><name>Machine</name><dataType>Number</dataType></parameter>
      </interactionClass>
      <interactionClass>
        <name>EndOfShift</name>
        <sharing>PublishSubscribe</sharing>
        <transportation>HLAreliable</transportation>
        <order>TimeStamp</order>
        <semantics>The technician asks for the logs.</semantics>
      </interactionClass>
      <interactionClass>
        <name>Log</name>
        <sharing>PublishSubscribe</sharing>
        <transportation>HLAreliable</transportation>
        <order>TimeStamp</order>
        <semantics>One machine answers, at the same instant.</semantics>
        <parameter><name>Failures</name><dataType>Number</dataType></parameter>
        <parameter><name>MinutesDown</name><dataType>Number</dataType></parameter>
      </interactionClass>
    </interactionClass>
  </interactions>
  <dataTypes>
    <simpleDataTypes>
      <simpleData><name>Number</name><representation>HLAunsignedInteger32BE</representation><units>NA</units></simpleData>
      <simpleData><name>Seed</name><representation>HLAunsignedInteger64BE</representation><units>NA</units></simpleData>
    </simpleDataTypes>
  </dataTypes>
</objectModel>
