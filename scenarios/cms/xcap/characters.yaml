format: 1
id: $server/xcap/xml-forms/$usage
title: A document is taken however its XML is spelt
labels: [$server]
each-usage: all
document: $usage
steps:
  - use: store-sample
  - for-each:
      - {value: 51, says: with a byte-order mark, replace: {"<?xml": "\uFEFF<?xml"}}
      - {value: 52, says: with no XML declaration, replace: {'<?xml version="1.0" encoding="UTF-8"?>': ""}}
      - value: 53
        says: with single quotes and utf-8 in lower case
        replace:
          '<?xml version="1.0" encoding="UTF-8"?>': "<?xml version='1.0' encoding='utf-8'?>\r\n"
          'xmlns="$document.namespace"': "xmlns = '$document.namespace'"
      - {value: 54, says: with character references, replace: {">54</$document.leaf-name>": ">&#53;&#x34;</$document.leaf-name>"}}
      - {value: 55, says: with a CDATA section, replace: {">55</$document.leaf-name>": "><![CDATA[55]]></$document.leaf-name >"}}
      - value: 56
        says: with a prefix on the root element
        replace: {"<${document.root}": '<p:$document.root xmlns:p="$document.namespace"', "</$document.root>": "</p:$document.root>"}
    writer: put
    says: $says
    set: {/$document.leaf: $value}
    replace: $replace
    ignorable: true
    expect: {requirement: rfc4825/8.2.2/xml-forms, status: 2xx, read-back: {xpath: {$document.leaf-xpath: $value}}}
  - use: store-sample
  - use: need-element-writes
  - for-each:
      - {value: 57, says: with character references, content: "&#53;&#x37;"}
      - {value: 58, says: with a CDATA section, content: "<![CDATA[58]]>"}
    writer: put
    says: $says
    node: $document.leaf
    body: <$document.leaf-name xmlns='$document.namespace'>$content</$document.leaf-name>
    expect: {requirement: rfc4825/8.2.2/xml-forms, status: 2xx, read-back: {xpath: {$document.leaf-xpath: $value}}}
---
format: 1
id: $server/xcap/characters/$usage
title: Text beyond ASCII and text that needs escaping come back as they were stored
labels: [$server]
each-usage: all
document: $usage
steps:
  - {writer: put, set: {/$document.text: plain}, control: accepted}
  - for-each: [{words: Zoë Ω 東京 🚒}, {words: 'R&D <1> "a" 100%'}]
    writer: put
    set: {/$document.text: $words}
    expect: {requirement: rfc4825/8.2.4/characters, status: 2xx, read-back: {xpath: {$document.text-xpath: $words}}}
  - {writer: put, node: $document.text, body: <$document.text-name>other</$document.text-name>, finish-if: {status: not 2xx}}
  - writer: put
    node: $document.text
    body: <$document.text-name>Åsa &amp; &lt;Ω&gt; &quot;&#x6771;&apos;</$document.text-name>
    expect: {requirement: rfc4825/8.2.4/characters, status: 2xx, read-back: {xpath: {$document.text-xpath: "Åsa & <Ω> \"東'"}}}
  - {use: read-whole-with, with: {xpath: $document.text-xpath}}
  - reader: get
    node: $document.text
    expect: {requirement: rfc4825/8.2.4/characters, when: {status: 2xx}, part: {of: $whole, element: $document.text-xpath}}
---
format: 1
id: cms/xcap/attribute-characters
title: An attribute's value comes back as the characters that were stored
labels: [cms]
document: any
steps:
  - use: store-sample
  # A server may keep the attribute as a number, and then has no such value to store.
  - {writer: put, node: $document.free-attribute, body: '"word"', finish-if: {status: not 2xx}}
  - writer: put
    node: $document.free-attribute
    body: '"é&amp;&lt;&quot;"'
    expect: {requirement: rfc4825/8.2.4/characters, status: 2xx, read-back: {xpath: {$document.free-attribute-xpath: 'é&<"'}}}
  - {use: read-whole-with, with: {xpath: $document.free-attribute-xpath}}
  - reader: get
    node: $document.free-attribute
    expect:
      - {requirement: rfc4825/8.2.4/characters, when: {status: 2xx}, part: {of: $whole, attribute: $document.free-attribute-xpath}}
      - {requirement: rfc4825/8.3/attribute-quoted, when: {status: 2xx}, holds: att-value}
