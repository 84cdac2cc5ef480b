<?xml version="1.0" encoding="UTF-8"?>
<objectModel xmlns="http://standards.ieee.org/IEEE1516-2010">
  <modelIdentification>
    <name>Lock</name>
    <type>FOM</type>
    <description>Boats pass a canal lock one at a time.</description>
  </modelIdentification>
  <interactions>
    <interactionClass>
      <name>HLAinteractionRoot</name>
      <interactionClass>
        <name>Arrival</name>
        <sharing>PublishSubscribe</sharing>
        <transportation>HLAreliable</transportation>
        <order>TimeStamp</order>
        <semantics>A boat reaches the lock.</semantics>
        <parameter><name>Boat</name><dataType>HLAunicodeString</dataType></parameter>
        <parameter><name>Passage</name><dataType>Minutes</dataType></parameter>
      </interactionClass>
      <interactionClass>
        <name>Departure</name>
        <sharing>PublishSubscribe</sharing>
        <transportation>HLAreliable</transportation>
        <order>TimeStamp</order>
        <semantics>It leaves the lock.</semantics>
        <parameter><name>Boat</name><dataType>HLAunicodeString</dataType></parameter>
      </interactionClass>
    </interactionClass>
  </interactions>
  <dataTypes>
    <simpleDataTypes>
      <simpleData><name>Minutes</name><representation>HLAfloat64BE</representation><units>minutes</units></simpleData>
    </simpleDataTypes>
  </dataTypes>
</objectModel>
