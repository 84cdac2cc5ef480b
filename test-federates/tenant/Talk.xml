<?xml version="1.0" encoding="UTF-8"?>
<objectModel xmlns="http://standards.ieee.org/IEEE1516-2010">
  <modelIdentification>
    <name>Talk</name>
    <type>FOM</type>
  </modelIdentification>
  <interactions>
    <interactionClass>
      <name>HLAinteractionRoot</name>
      <interactionClass>
        <name>Word</name>
        <transportation>HLAreliable</transportation>
        <order>TimeStamp</order>
        <parameter><name>Value</name><dataType>HLAinteger64BE</dataType></parameter>
      </interactionClass>
      <interactionClass>
        <name>Whisper</name>
        <transportation>HLAreliable</transportation>
        <order>TimeStamp</order>
        <parameter><name>Value</name><dataType>HLAinteger64BE</dataType></parameter>
      </interactionClass>
    </interactionClass>
  </interactions>
</objectModel>
