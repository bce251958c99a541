<?xml version="1.0" encoding="UTF-8"?>
<collection xmlns="http://www.loc.gov/MARC21/slim">
  <record>
    <leader>00000nam0 2200000   450 </leader>
    <controlfield tag="001">1</controlfield>
    <datafield ind1=" " ind2=" " tag="100">
      <subfield code="a">20260302d2019    m  y0frey50      ba</subfield>
    </datafield>
    <datafield ind1="1" ind2=" " tag="200">
      <subfield code="a">Histoire de Brindeville</subfield>
    </datafield>
    <datafield ind1=" " ind2=" " tag="607">
      <subfield code="9">502</subfield>
      <subfield code="a">Brindeville-sur-Mer (Calvados)</subfield>
      <subfield code="x">Histoire</subfield>
      <subfield code="2">rameau</subfield>
    </datafield>
  </record>
  <record>
    <leader>00000nam0 2200000   450 </leader>
    <controlfield tag="001">2</controlfield>
    <datafield ind1=" " ind2=" " tag="100">
      <subfield code="a">20260302d2019    m  y0frey50      ba</subfield>
    </datafield>
    <datafield ind1="1" ind2=" " tag="200">
      <subfield code="a">Les moulins de Morvanche</subfield>
    </datafield>
    <datafield ind1=" " ind2=" " tag="607">
      <subfield code="a">Morvanche (Calvados)</subfield>
      <subfield code="2">rameau</subfield>
    </datafield>
  </record>
</collection>
