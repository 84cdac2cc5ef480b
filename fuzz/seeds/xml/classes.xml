<?xml version="1.0" encoding="ISO-8859-1"?>
<!DOCTYPE objectModel [<!ENTITY r "HLAreliable">]>
<objectModel xmlns="http://standards.ieee.org/IEEE1516-2025">
<objects><objectClass><name>HLAobjectRoot</name><objectClass><name>A</name>
<directedInteraction><name>I</name></directedInteraction><dimensions><dimension>D</dimension></dimensions>
<attribute><name>x</name><dataType>HLAbyte</dataType><transportation>&r;</transportation><order>TimeStamp</order></attribute>
<objectClass><name>B</name><attribute><name>y</name></attribute></objectClass></objectClass>
<objectClass><name>HLAmanager</name><objectClass><name>HLAfederate</name></objectClass></objectClass></objectClass></objects>
<interactions><interactionClass><name>I</name><order>Receive</order><parameter><name>p</name></parameter></interactionClass></interactions>
<dimensions><dimension><name>D</name><upperBound>9</upperBound><value>[2..5)</value></dimension></dimensions>
<time><logicalTime><dataType>HLAinteger64Time</dataType></logicalTime></time>
<tags><updateReflectTag><dataType>HLAopaqueData</dataType></updateReflectTag></tags>
<transportations><transportation><name>T</name><reliable>No</reliable></transportation></transportations>
<switches><autoProvide isEnabled="true"/><automaticResignAction resignAction="NoAction"/></switches>
<updateRates><updateRate><name>R</name><rate>2.5</rate></updateRate></updateRates>
</objectModel>
