# The rules of the 3GPP usages are checked with those usages. These are those of RFC 4826 3.
format: 1
id: cms/xcap/schema/$name
title: A document with $what is refused
labels: [cms]
document: resource-lists
cases:
  - {name: missing-attribute, what: an entry that lacks its URI, content: <entry/>}
  - {name: undefined-element, what: an element that its namespace does not define, content: <undefined/>}
steps:
  - writer: put
    append: {/resource-lists: '<list name="$unique"/>'}
    ignorable: true
    control: accepted
  - writer: put
    append: {/resource-lists: '<list name="$unique">$content</list>'}
    expect:
      - {requirement: rfc4825/8.2.5/schema, status: 409}
      - {requirement: rfc4825/8.2.5/schema-report, when: {status: 409}, xcap-error: schema-validation-error}
---
format: 1
id: cms/xcap/unknown-namespace
title: Content of an unknown namespace is accepted where the schema has room
labels: [cms]
document: resource-lists
steps:
  - use: store-sample
  - use: accept
    with:
      requirement: rfc4825/8.2.5/unknown-namespace
      append: {/resource-lists: '<list xmlns:u="urn:example:unknown" name="$unique" u:colour="red"><u:note>text</u:note></list>'}
      ignorable: true
---
format: 1
id: cms/xcap/uniqueness
title: Two lists of one name are refused
labels: [cms]
document: resource-lists
steps:
  - writer: put
    append: {/resource-lists: '<list name="outer"><list name="twin"/><list name="other"/></list>'}
    ignorable: true
    control: accepted
  - writer: put
    append: {/resource-lists: '<list name="outer"><list name="twin"/><list name="twin"/></list>'}
    expect:
      - {requirement: rfc4825/8.2.5/uniqueness, status: 409}
      - {requirement: rfc4825/8.2.5/uniqueness-report, when: {status: 409}, xcap-error: uniqueness-failure}
    save: {suggested: {xpath: "//err:alt-value"}}
    finish-if: {body: {not: {matches: '<(\w+:)?alt-value>[\w.@:+ -]+<'}, means: "without a usable <alt-value>"}}
  - writer: put
    says: with the name that the server suggested
    append: {/resource-lists: '<list name="outer"><list name="twin"/><list name="$suggested"/></list>'}
    ignorable: true
    expect: {requirement: rfc4825/8.2.5/alt-value, outcome: accepted}
---
format: 1
id: cms/xcap/document-schema/$usage
title: A document that lacks a required node, or is of another namespace, is refused
labels: [cms]
each-usage: cms
document: $usage
steps:
  - use: store-sample
  - for-each: [{remove: /$document.required}, {replace: {'xmlns="$document.namespace"': 'xmlns="urn:example:mcxspec"'}}]
    use: refuse-with-409
    with: {requirement: rfc4825/8.2.5/schema, remove: $remove, replace: $replace}
