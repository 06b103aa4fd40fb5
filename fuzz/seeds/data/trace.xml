<alloy><instance maxtrace="3" tracelength="1" looplength="1">
<sig label="univ" ID="2" builtin="yes"/>
<sig label="this/Item" ID="4" parentID="2"/>
<sig label="this/Box" ID="5" parentID="4"><atom label="Box$0"/></sig>
<sig label="this/Lid" ID="6" parentID="5"><atom label="Lid$0"/></sig>
<field label="size" ID="7" parentID="5"><tuple><atom label="Box$0"/><atom label="-1"/></tuple><types><type ID="5"/></types></field>
<skolem label="$any_b" ID="8"><tuple><atom label="Box$0"/></tuple></skolem>
</instance></alloy>
