format: 1
sequences:
  subscribe-to-components:
    steps:
      - use: diff-subscribed
      - reader: get
        control: accepted
        save: {before: {body: true}}
        finish-if: {xpath: {count($document.leaf-xpath) * count($document.attribute-xpath): {not: "1"}}}
      - reader: subscribe
        subscription: parts
        # A server that writes the URI anew would spell these escapes in another way.
        resources: &both
          - &element ${document.path}/~~/${document.leaf}%5b1%5D
          - &attribute ${document.path}/~~/${document.attribute}
        expect:
          - {requirement: rfc5875/4.1/components, status: 2xx, reports: *both}
          - {requirement: rfc5875/4.6/same-sel, when: &told {reports: [*element]}, entry: {for: *element, sel: *element}}
          - {requirement: rfc5874/3/element-content, when: *told, entry: {for: *element, content-as-in: $before}}
          - requirement: rfc5874/3/element-namespaces
            when: {entry: {for: *element, content-as-in: $before}}
            entry: {for: *element, namespaces-as-in: $before}
          - {requirement: rfc5874/3/attribute-value, when: {reports: [*attribute]}, entry: {for: *attribute, content-as-in: $before}}
        finish-if: {state: missing}
      - reader: subscribe
        resources:
          - &prefixed ${document.path}/~~/${document.leaf-xpath}?xmlns(d=${document.namespace})
        expect: {requirement: rfc5875/4.6/selector-prefixes, status: 2xx, entry: {for: *prefixed, exists: true}}
---
format: 1
id: cms/diff/component-state
title: An element and an attribute are reported with their content, on a server that takes no writes too
labels: [cms]
document: any
steps:
  - use: subscribe-to-components
---
format: 1
id: cms/diff/components
title: An element and an attribute are reported with their content and their changes
labels: [cms]
document: any
steps:
  # After this change no value of the element comes twice.
  - operator: change
    control: accepted
  - use: subscribe-to-components
  - operator: change
    control: accepted
  - operator: change
    control: accepted
  - reader: get
    control: accepted
    save: {after: {body: true}}
  - reader: await
    says: after two changes of the element
    subscription: parts
    until: &current {entry: {for: &element "${document.path}/~~/${document.leaf}%5b1%5D", content-as-in: $after}}
    expect:
      - {requirement: rfc5875/4.7/notify-on-change, reports: [*element]}
      - {requirement: rfc5874/3/element-content, when: &told {reports: [*element]}, <<: *current}
      - {requirement: rfc5875/4.7/component-latest, when: *told, holds: once-each}
---
format: 1
id: cms/diff/component-removal
title: An element and an attribute are reported as gone when their document is deleted
labels: [cms]
document: any
steps:
  - use: diff-subscribed
  - reader: subscribe
    resources: &both
      - &element ${document.path}/~~/${document.leaf}
      - &attribute ${document.path}/~~/${document.attribute}
    expect: {requirement: rfc5875/4.1/components, status: 2xx, reports: *both}
    finish-if: {state: missing}
  # A server that notifies of no change at all has that one fault, and not this one too.
  - operator: change
    control: accepted
  - reader: await
    says: after a change of the element
    until: &told {reports: [*element]}
    expect: {requirement: rfc5875/4.7/notify-on-change, <<: *told}
    finish-if: {state: missing}
  - writer: delete
    control: accepted
  - reader: await
    says: after the deletion of the document
    until: {reports: *both}
    expect:
      - {requirement: rfc5875/4.7/component-removal, entry: {for: *element, exists: false}}
      - {requirement: rfc5875/4.7/component-removal, entry: {for: *attribute, exists: false}}
