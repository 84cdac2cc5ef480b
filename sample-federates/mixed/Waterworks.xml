<?xml version="1.0" encoding="UTF-8"?>
<objectModel xmlns="http://standards.ieee.org/IEEE1516-2010">
  <modelIdentification>
    <name>Waterworks</name>
    <type>FOM</type>
    <description>A water tower, its pump, the meter of the pump, and an operator.</description>
  </modelIdentification>
  <objects>
    <objectClass>
      <name>HLAobjectRoot</name>
      <objectClass>
        <name>Tower</name>
        <attribute>
          <name>Level</name>
          <dataType>Metres</dataType>
          <sharing>PublishSubscribe</sharing>
          <transportation>HLAreliable</transportation>
          <order>TimeStamp</order>
          <semantics>The depth of the water.</semantics>
        </attribute>
      </objectClass>
    </objectClass>
  </objects>
  <interactions>
    <interactionClass>
      <name>HLAinteractionRoot</name>
      <interactionClass>
        <name>Setpoint</name>
        <sharing>PublishSubscribe</sharing>
        <transportation>HLAreliable</transportation>
        <order>TimeStamp</order>
        <semantics>The operator wants this level.</semantics>
        <parameter><name>Level</name><dataType>Metres</dataType></parameter>
      </interactionClass>
      <interactionClass>
        <name>Switch</name>
        <sharing>PublishSubscribe</sharing>
        <transportation>HLAreliable</transportation>
        <order>TimeStamp</order>
        <semantics>The pump starts or stops.</semantics>
        <parameter><name>On</name><dataType>HLAboolean</dataType></parameter>
      </interactionClass>
      <interactionClass>
        <name>Reading</name>
        <sharing>PublishSubscribe</sharing>
        <transportation>HLAreliable</transportation>
        <order>TimeStamp</order>
        <semantics>All that the pump has used.</semantics>
        <parameter><name>Energy</name><dataType>KilowattHours</dataType></parameter>
      </interactionClass>
    </interactionClass>
  </interactions>
  <dataTypes>
    <simpleDataTypes>
      <simpleData><name>Metres</name><representation>HLAfloat64BE</representation><units>metres</units></simpleData>
      <simpleData><name>KilowattHours</name><representation>HLAfloat64BE</representation><units>kWh</units></simpleData>
    </simpleDataTypes>
  </dataTypes>
</objectModel>
