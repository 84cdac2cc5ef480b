<objectModel DTDversion="1516.2">
  <dataTypes>
    <basicDataRepresentations><basicData name="Int24" size="24" endian="Little" encoding="signed"/></basicDataRepresentations>
    <simpleDataTypes><simpleData name="Text" representation="HLAunicodeString"/></simpleDataTypes>
    <enumeratedDataTypes>
      <enumeratedData name="Kind" representation="HLAoctet">
        <enumerator name="A" values="0"/><enumerator name="B" values="1"/>
        <enumerator name="C" values="2, 3"/><enumerator name="D" values="0xFF"/>
      </enumeratedData>
    </enumeratedDataTypes>
    <arrayDataTypes>
      <arrayData name="Doubles" dataType="HLAfloat64BE" cardinality="Dynamic" encoding="HLAvariableArray"/>
      <arrayData name="Grid" dataType="Int24" cardinality="2,2" encoding="HLAfixedArray"/>
      <arrayData name="Sign" dataType="HLAunicodeChar" cardinality="3" encoding="HLAfixedArray"/>
      <arrayData name="Rest" dataType="HLAfloat32LE" cardinality="[1..9]" encoding="RPRlengthlessArray"/>
      <arrayData name="Id" dataType="HLAASCIIchar" cardinality="Dynamic" encoding="RPRnullTerminatedArray"/>
      <arrayData name="To32" dataType="HLAoctet" cardinality="Dynamic" encoding="RPRpaddingTo32Array"/>
      <arrayData name="To64" dataType="HLAoctet" cardinality="Dynamic" encoding="RPRpaddingTo64Array"/>
      <arrayData name="Trees" dataType="Tree" cardinality="Dynamic" encoding="HLAvariableArray"/>
    </arrayDataTypes>
    <fixedRecordDataTypes>
      <fixedRecordData name="Terms">
        <field name="n" dataType="HLAoctet"/><field name="terms" dataType="Rest" nameNotes="1"/>
        <field name="id" dataType="Id"/><field name="pad" dataType="To32"/>
      </fixedRecordData>
      <fixedRecordData name="Tree">
        <field name="closed" dataType="Closed"/><field name="open" dataType="Open"/>
        <field name="more" dataType="Trees"/><field name="pad" dataType="To64"/>
      </fixedRecordData>
    </fixedRecordDataTypes>
    <variantRecordDataTypes>
      <variantRecordData name="Closed" discriminant="k" dataType="Kind" encoding="HLAvariantRecord">
        <alternative enumerator="[A..B]" name="doubles" dataType="Doubles"/>
        <alternative enumerator="C" name="NA" dataType="NA"/>
        <alternative enumerator="HLAother" name="terms" dataType="Terms"/>
      </variantRecordData>
      <variantRecordData name="Open" discriminant="k" dataType="Kind" encoding="HLAextendableVariantRecord">
        <alternative enumerator="A" name="rest" dataType="Rest"/>
        <alternative enumerator="B, D" name="extended" dataType="Extended"/>
      </variantRecordData>
      <variantRecordData name="Extended" discriminant="k" dataType="HLAboolean" encoding="RPRextendedVariantRecord">
        <alternative enumerator="HLAtrue" name="closed" dataType="Closed"/>
      </variantRecordData>
    </variantRecordDataTypes>
  </dataTypes>
  <notes><note name="1" semantics="RPRlengthlessArrayLength=2*n+1"/></notes>
</objectModel>
