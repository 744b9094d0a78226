<w:p><w:pPr><w:tab/></w:pPr><w:t>%%VDM%%</w:t></w:p><text:p>values<text:s text:c="3"/>a = &#49; &lt; 2<text:note>x</text:note></text:p><w:p><w:t>%%VDM%%</w:t><w:br/></w:p>
