<objectModel xmlns="http://standards.ieee.org/IEEE1516-2025">
  <objects>
    <objectClass name="HLAobjectRoot">
      <objectClass name="Vehicle">
        <directedInteraction name="HLAinteractionRoot.Command"/>
        <directedInteraction name="HLAinteractionRoot.Command.Halt"/>
        <attribute name="place" order="TimeStamp" transportation="HLAreliable" dimensions="X Y"/>
        <attribute name="speed" order="TimeStamp" transportation="HLAreliable" dimensions="X Y"/>
        <attribute name="paint" order="Receive" transportation="HLAreliable" dimensions="X Y"/>
        <attribute name="noise" order="Receive" transportation="HLAbestEffort" dimensions="X Y"/>
        <attribute name="plate" order="Receive" transportation="HLAreliable"/>
        <objectClass name="Tank">
          <attribute name="gun" order="TimeStamp" transportation="HLAreliable" dimensions="X Y"/>
          <objectClass name="Heavy">
            <attribute name="armour" order="Receive" transportation="HLAreliable"/>
          </objectClass>
        </objectClass>
      </objectClass>
      <objectClass name="Tree">
        <attribute name="height" order="Receive" transportation="HLAreliable"/>
      </objectClass>
    </objectClass>
  </objects>
  <interactions>
    <interactionClass name="HLAinteractionRoot">
      <interactionClass name="Signal" order="TimeStamp" transportation="HLAreliable"/>
      <interactionClass name="Note" order="Receive" transportation="HLAreliable"/>
      <interactionClass name="Fire" order="TimeStamp" transportation="HLAreliable" dimensions="X Y Z">
        <parameter name="target"/>
        <interactionClass name="Salvo" order="TimeStamp" transportation="HLAreliable" dimensions="X Y Z">
          <parameter name="rounds"/>
          <interactionClass name="Barrage" order="TimeStamp" transportation="HLAreliable" dimensions="X Y Z">
            <parameter name="width"/>
          </interactionClass>
        </interactionClass>
      </interactionClass>
      <interactionClass name="Command" order="TimeStamp" transportation="HLAreliable">
        <parameter name="word"/>
        <interactionClass name="Halt" order="TimeStamp" transportation="HLAreliable">
          <parameter name="why"/>
        </interactionClass>
      </interactionClass>
    </interactionClass>
  </interactions>
  <dimensions>
    <dimension name="X" upperBound="100" value="Excluded"/>
    <dimension name="Y" upperBound="100" value="Excluded"/>
    <dimension name="Z" upperBound="10" value="Excluded"/>
    <dimension name="W" upperBound="10" value="Excluded"/>
  </dimensions>
  <updateRates>
    <updateRate name="Slow" rate="1"/>
    <updateRate name="Fast" rate="10"/>
  </updateRates>
  <switches/>
</objectModel>
