<?xml version="1.0" encoding="UTF-8"?>
<objectModel xmlns="http://standards.ieee.org/IEEE1516-2010">
  <modelIdentification>
    <name>Phold</name>
    <type>FOM</type>
    <description>Events that hop from one process to another.</description>
  </modelIdentification>
  <interactions>
    <interactionClass>
      <name>HLAinteractionRoot</name>
      <interactionClass>
        <name>Event</name>
        <sharing>PublishSubscribe</sharing>
        <transportation>HLAreliable</transportation>
        <order>TimeStamp</order>
        <semantics>Process N subscribes to ToN.</semantics>
        <parameter><name>Hops</name><dataType>Count</dataType></parameter>
        <parameter><name>Load</name><dataType>Bits</dataType></parameter>
        <interactionClass><name>To0</name><transportation>HLAreliable</transportation><order>TimeStamp</order></interactionClass>
        <interactionClass><name>To1</name><transportation>HLAreliable</transportation><order>TimeStamp</order></interactionClass>
        <interactionClass><name>To2</name><transportation>HLAreliable</transportation><order>TimeStamp</order></interactionClass>
        <interactionClass><name>To3</name><transportation>HLAreliable</transportation><order>TimeStamp</order></interactionClass>
        <interactionClass><name>To4</name><transportation>HLAreliable</transportation><order>TimeStamp</order></interactionClass>
        <interactionClass><name>To5</name><transportation>HLAreliable</transportation><order>TimeStamp</order></interactionClass>
        <interactionClass><name>To6</name><transportation>HLAreliable</transportation><order>TimeStamp</order></interactionClass>
        <interactionClass><name>To7</name><transportation>HLAreliable</transportation><order>TimeStamp</order></interactionClass>
        <interactionClass><name>To8</name><transportation>HLAreliable</transportation><order>TimeStamp</order></interactionClass>
        <interactionClass><name>To9</name><transportation>HLAreliable</transportation><order>TimeStamp</order></interactionClass>
        <interactionClass><name>To10</name><transportation>HLAreliable</transportation><order>TimeStamp</order></interactionClass>
        <interactionClass><name>To11</name><transportation>HLAreliable</transportation><order>TimeStamp</order></interactionClass>
        <interactionClass><name>To12</name><transportation>HLAreliable</transportation><order>TimeStamp</order></interactionClass>
        <interactionClass><name>To13</name><transportation>HLAreliable</transportation><order>TimeStamp</order></interactionClass>
        <interactionClass><name>To14</name><transportation>HLAreliable</transportation><order>TimeStamp</order></interactionClass>
        <interactionClass><name>To15</name><transportation>HLAreliable</transportation><order>TimeStamp</order></interactionClass>
      </interactionClass>
    </interactionClass>
  </interactions>
  <dataTypes>
    <simpleDataTypes>
      <simpleData><name>Count</name><representation>HLAunsignedInteger32BE</representation><units>NA</units></simpleData>
      <simpleData><name>Bits</name><representation>HLAunsignedInteger64BE</representation><units>NA</units></simpleData>
    </simpleDataTypes>
  </dataTypes>
</objectModel>
