<?xml version="1.0" encoding="UTF-8"?>
<objectModel xmlns="http://standards.ieee.org/IEEE1516-2010">
  <modelIdentification>
    <name>Airspace</name>
    <type>FOM</type>
    <description>Aircraft on one airway, which crosses several sectors.</description>
  </modelIdentification>
  <objects>
    <objectClass>
      <name>HLAobjectRoot</name>
      <objectClass>
        <name>Aircraft</name>
        <attribute>
          <name>Track</name>
          <dataType>Track</dataType>
          <sharing>PublishSubscribe</sharing>
          <dimensions><dimension>Airway</dimension></dimensions>
          <transportation>HLAreliable</transportation>
          <order>TimeStamp</order>
          <semantics>Who it is, where it was when, and how fast it flies.</semantics>
        </attribute>
      </objectClass>
    </objectClass>
  </objects>
  <dimensions>
    <dimension>
      <name>Airway</name>
      <dataType>WholeKilometres</dataType>
      <upperBound>10000</upperBound>
      <normalization>Kilometres from the western end, rounded down.</normalization>
      <value>Excluded</value>
    </dimension>
  </dimensions>
  <dataTypes>
    <simpleDataTypes>
      <simpleData><name>Kilometres</name><representation>HLAfloat64BE</representation><units>km</units></simpleData>
      <simpleData><name>Speed</name><representation>HLAfloat64BE</representation><units>km/min</units></simpleData>
      <simpleData><name>Minutes</name><representation>HLAfloat64BE</representation><units>minutes</units></simpleData>
      <simpleData><name>WholeKilometres</name><representation>HLAinteger32BE</representation><units>km</units></simpleData>
    </simpleDataTypes>
    <fixedRecordDataTypes>
      <fixedRecordData>
        <name>Track</name>
        <encoding>HLAfixedRecord</encoding>
        <field><name>Callsign</name><dataType>HLAASCIIstring</dataType></field>
        <field><name>Position</name><dataType>Kilometres</dataType></field>
        <field><name>Speed</name><dataType>Speed</dataType></field>
        <field><name>Time</name><dataType>Minutes</dataType></field>
      </fixedRecordData>
    </fixedRecordDataTypes>
  </dataTypes>
</objectModel>
