<?xml version="1.0" encoding="UTF-8"?>
<objectModel xmlns="http://standards.ieee.org/IEEE1516-2025">
  <modelIdentification>
    <name>Test</name>
    <type>FOM</type>
    <description>The classes that the test federates use.</description>
  </modelIdentification>
  <objects>
    <objectClass>
      <name>HLAobjectRoot</name>
      <objectClass>
        <name>Thing</name>
        <directedInteraction><name>Poke</name></directedInteraction>
        <dimensions><dimension>Line</dimension></dimensions>
        <attribute><name>Place</name><transportation>HLAreliable</transportation><order>TimeStamp</order></attribute>
        <attribute><name>Colour</name><transportation>HLAreliable</transportation><order>Receive</order></attribute>
      </objectClass>
    </objectClass>
  </objects>
  <interactions>
    <interactionClass>
      <name>HLAinteractionRoot</name>
      <interactionClass>
        <name>Event</name>
        <transportation>HLAreliable</transportation>
        <order>TimeStamp</order>
        <parameter><name>Text</name></parameter>
        <interactionClass>
          <name>Secret</name>
          <transportation>HLAreliable</transportation>
          <order>TimeStamp</order>
        </interactionClass>
      </interactionClass>
      <interactionClass>
        <name>Chat</name>
        <dimensions><dimension>Line</dimension></dimensions>
        <transportation>HLAreliable</transportation>
        <order>Receive</order>
        <parameter><name>Text</name></parameter>
      </interactionClass>
      <interactionClass>
        <name>Rumour</name>
        <transportation>HLAbestEffort</transportation>
        <order>Receive</order>
        <parameter><name>Text</name></parameter>
      </interactionClass>
      <interactionClass>
        <name>Poke</name>
        <transportation>HLAreliable</transportation>
        <order>Receive</order>
        <parameter><name>Text</name></parameter>
      </interactionClass>
    </interactionClass>
  </interactions>
  <dimensions>
    <dimension><name>Line</name><upperBound>100</upperBound><value>Excluded</value></dimension>
  </dimensions>
  <switches>
    <delaySubscriptionEvaluation isEnabled="false"/>
    <advisoriesUseKnownClass isEnabled="true"/>
    <nonRegulatedGrant isEnabled="true"/>
  </switches>
  <updateRates>
    <updateRate><name>Often</name><rate>50</rate></updateRate>
  </updateRates>
</objectModel>
