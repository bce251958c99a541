<?xml version="1.0" encoding="UTF-8"?>
<collection xmlns="http://www.loc.gov/MARC21/slim">
  <record>
    <leader>00000nx  c2200000   45  </leader>
    <controlfield tag="001">501</controlfield>
    <controlfield tag="005">20260302101500.0</controlfield>
    <datafield ind1=" " ind2=" " tag="100">
      <subfield code="a">20200101afrey50      ba0</subfield>
    </datafield>
    <datafield ind1=" " ind2=" " tag="152">
      <subfield code="b">SNG</subfield>
    </datafield>
    <datafield ind1=" " ind2=" " tag="215">
      <subfield code="a">Calvados (France)</subfield>
    </datafield>
    <datafield ind1=" " ind2=" " tag="515">
      <subfield code="9">502</subfield>
      <subfield code="5">h</subfield>
      <subfield code="a">Brindeville (Calvados)</subfield>
    </datafield>
    <datafield ind1=" " ind2=" " tag="810">
      <subfield code="a">Atlas du Calvados</subfield>
    </datafield>
  </record>
  <record>
    <leader>00000nx  c2200000   45  </leader>
    <controlfield tag="001">502</controlfield>
    <controlfield tag="005">20260302101500.0</controlfield>
    <datafield ind1=" " ind2=" " tag="100">
      <subfield code="a">20200101afrey50      ba0</subfield>
    </datafield>
    <datafield ind1=" " ind2=" " tag="152">
      <subfield code="b">SNG</subfield>
    </datafield>
    <datafield ind1=" " ind2=" " tag="215">
      <subfield code="a">Brindeville (Calvados)</subfield>
    </datafield>
    <datafield ind1=" " ind2=" " tag="415">
      <subfield code="a">Brindeville-sur-Mer (Calvados)</subfield>
    </datafield>
    <datafield ind1=" " ind2=" " tag="515">
      <subfield code="9">501</subfield>
      <subfield code="5">g</subfield>
      <subfield code="a">Calvados (France)</subfield>
    </datafield>
    <datafield ind1=" " ind2=" " tag="810">
      <subfield code="a">Atlas du Calvados</subfield>
    </datafield>
    <datafield ind1=" " ind2=" " tag="950">
      <subfield code="a">14998</subfield>
    </datafield>
  </record>
  <record>
    <leader>00000nx  c2200000   45  </leader>
    <controlfield tag="001">503</controlfield>
    <controlfield tag="005">20260302101500.0</controlfield>
    <datafield ind1=" " ind2=" " tag="100">
      <subfield code="a">20200101afrey50      ba0</subfield>
    </datafield>
    <datafield ind1=" " ind2=" " tag="152">
      <subfield code="b">SNG</subfield>
    </datafield>
    <datafield ind1=" " ind2=" " tag="215">
      <subfield code="a">Morvanche (Calvados)</subfield>
    </datafield>
    <datafield ind1=" " ind2=" " tag="515">
      <subfield code="9">501</subfield>
      <subfield code="5">g</subfield>
      <subfield code="a">Calvados (France)</subfield>
    </datafield>
    <datafield ind1=" " ind2=" " tag="810">
      <subfield code="a">Atlas du Calvados</subfield>
    </datafield>
    <datafield ind1=" " ind2=" " tag="950">
      <subfield code="a">1499</subfield>
    </datafield>
  </record>
</collection>
