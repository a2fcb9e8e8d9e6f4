format: 1
id: $server/xcap/element-replace/$usage
title: A PUT replaces an element where it stands
labels: [$server]
each-usage: cms
document: $usage
steps:
  - use: store-sample
  - writer: put
    node: $document.leaf
    body: <$document.leaf-name>77</$document.leaf-name>
    expect:
      - {requirement: 24.484/6.3.6.3/replace-element, status: 2xx, read-back: &replaced {xpath: {$document.leaf-xpath: 77}}}
      - {requirement: rfc4825/8.2.7/node-status, when: {status: 2xx}, status: not 201}
      - requirement: rfc4825/8.2.4/replace-in-place
        when: {status: 2xx, read-back: *replaced}
        kept: [count(//*), "count($document.leaf-xpath/preceding-sibling::*)"]
    finish-if: {read-back: {xpath: {$document.leaf-xpath: {present: true, not: "77"}}}}
  - reader: get
    node: $document.leaf
    expect: {requirement: rfc4825/8.2.7/interdependencies, when: {status: 2xx}, body: {matches: '>\s*77\s*<', means: with the value 77}}
---
format: 1
id: $server/xcap/element-create/$usage
title: A PUT adds an element as its parent's last
labels: [$server]
each-usage: cms
document: $usage
steps:
  - writer: put
    remove: /$document.optional
    append: {/$document.optional-parent: "<!-- last -->"}
    ignorable: true
    control: {outcome: accepted, read-back: {xpath: {count($document.optional-xpath): 0}}}
  - writer: put
    node: $document.optional
    body: <$document.optional-name>5</$document.optional-name>
    expect:
      - {requirement: 24.484/6.3.6.3/create-element, status: 2xx, read-back: {xpath: {$document.optional-xpath: 5}}}
      - {requirement: rfc4825/8.2.7/node-status, when: {status: 2xx}, status: 201}
      - requirement: rfc4825/8.2.3/insert-last
        when: {status: 2xx, read-back: {xpath: {$document.optional-xpath: 5, count(//comment()): 1}}}
        read-back:
          xpath:
            count($document.optional-xpath/following-sibling::*): 0
            count($document.optional-xpath/preceding-sibling::comment()): 1
---
format: 1
id: $server/xcap/element-delete/$usage
title: A DELETE removes an element
labels: [$server]
each-usage: cms
document: $usage
steps:
  - use: store-sample
  - writer: delete
    node: $document.optional
    expect:
      - requirement: 24.484/6.3.7.3/delete-element
        status: 2xx
        read-back: {xpath: {count($document.optional-xpath): 0}}
        kept: count(//*) - count($document.optional-xpath)
      - {requirement: rfc4825/8.4/delete-etag, when: {status: 2xx}, header: {ETag: {present: true}}}
---
format: 1
id: $server/xcap/element-insert/$usage
title: A new element goes where its selector says
labels: [$server]
each-usage: all
document: $usage
steps:
  - use: store-sample
  - writer: put
    node: $document.item[@$document.key="7"]
    body: $document.item-7
    control: {status: 2xx, read-back: {xpath: {count($document.item-xpath): 2}}}
    expect:
      requirement: rfc4825/8.2.3/insert-after-namesakes
      read-back: {xpath: {"$document.item-xpath[1]/following-sibling::*[1]/@$document.key": 7}}
  - use: store-two-items
  - {use: insert-item, with: {step: "$document.item-name[2]", position: 2}}
  - use: store-two-items
  - {use: insert-item, with: {step: "$document.item-name[1]", position: 1}}
  - use: store-two-items
  - reader: get
    control: accepted
    save: {second: {xpath: "count($document.item-xpath[2]/preceding-sibling::*) + 1"}}
  - {use: insert-item, with: {step: "*[$second]", position: 2}}
sequences:
  insert-item:
    parameters: [step, position]
    steps:
      - writer: put
        node: $document.item-parent/$step[@$document.key="8"]
        body: $document.item-8
        expect:
          requirement: rfc4825/8.2.3/insert-at-position
          status: 2xx
          read-back:
            xpath:
              count($document.item-xpath): 3
              $document.item-xpath[$position]/@$document.key: 8
---
format: 1
id: $server/xcap/element-surroundings/$usage
title: Writing an element leaves the text around it alone
labels: [$server]
each-usage: all
document: $usage
steps:
  - writer: put
    append: {/$document.item-parent: "<!-- last -->"}
    ignorable: true
    control: accepted
    finish-if: {read-back: {xpath: {count(//comment()): 0}}}
  - writer: put
    node: $document.item[@$document.key="7"]
    body: $document.item-7
    control: {status: 2xx, read-back: {xpath: {count($document.item-xpath): 2}}}
    expect:
      - requirement: rfc4825/8.2.3/surroundings
        kept:
          - count(//comment())
          - string-length($document.item-parent-xpath) - string-length($document.item-xpath[@$document.key="7"])
      - requirement: rfc4825/8.2.3/insert-after-namesakes
        read-back: {xpath: {"count(//comment()/following-sibling::*)": 0}}
  - writer: delete
    node: $document.item[@$document.key="1"]
    control: {status: 2xx, read-back: {xpath: {count($document.item-xpath): 1}}}
    expect:
      requirement: rfc4825/8.4/whitespace-kept
      kept: string-length($document.item-parent-xpath) - string-length($document.item-xpath[@$document.key="1"])
  - writer: put
    node: $document.leaf
    body: <$document.leaf-name xmlns="$document.namespace" xmlns:unused="urn:example:unused">77</$document.leaf-name>
    control: {status: 2xx}
    expect:
      requirement: rfc4825/8.2.3/declarations-kept
      when: {read-back: {xpath: {$document.leaf-xpath: 77}}}
      read-back: {body: {matches: '<$document.leaf-name(\s+xmlns(:unused)?\s*=\s*["''][^"'']+["'']){2}', means: with both namespace declarations that were sent}}
---
format: 1
id: $server/xcap/element-conditional/$usage
title: The document's ETag decides a conditional write of an element
labels: [$server]
each-usage: all
document: $usage
steps:
  - {writer: put, remove: /$document.optional, control: accepted}
  - writer: put
    node: $document.optional
    says: with If-None-Match *
    body: &optional <$document.optional-name>5</$document.optional-name>
    headers: {If-None-Match: "*"}
    expect: {requirement: rfc4825/8.2.6/node-always-exists, status: 412}
  - {writer: put, remove: /$document.optional, control: accepted}
  - writer: put
    node: $document.optional
    says: with a stale If-Match
    body: *optional
    headers: {If-Match: '"stale-$unique"'}
    expect: {requirement: rfc7232/3.1/no-match, status: 412}
  - {writer: put, node: $document.optional, body: *optional, control: {status: 2xx}}
  - writer: delete
    node: $document.optional
    says: with a stale If-Match
    headers: {If-Match: '"stale-$unique"'}
    expect: {requirement: rfc7232/3.1/no-match, status: 412}
  - {writer: put, remove: /$document.optional, control: accepted}
  - &current-tag
    reader: get
    control: accepted
    save: {tag: {header: ETag}}
    # A weak tag never matches.
    finish-if: {header: {ETag: {not: {matches: '^([^W]|W[^/])'}, means: weak or missing}}}
  - writer: put
    node: $document.optional
    says: with the current tag in If-Match
    body: *optional
    headers: {If-Match: $tag}
    expect:
      - {requirement: rfc7232/3.1/match, status: 2xx}
      - {requirement: rfc4825/8.5/new-etag, when: {outcome: accepted, read-back: {header: {ETag: {present: true}}}}, read-back: {header: {ETag: {not: {etag: $tag}}}}}
  - use: store-sample
  - *current-tag
  - writer: delete
    node: $document.optional
    says: with the current tag in If-Match
    headers: {If-Match: $tag}
    expect: {requirement: rfc7232/3.1/match, status: 2xx}
---
format: 1
id: cms/xcap/node-etag/$name
title: $what gives the document a new ETag, which the answer has
labels: [cms]
cases:
  - {name: put-element, what: A PUT of an element, action: put, node: $document.leaf, body: <$document.leaf-name>77</$document.leaf-name>}
  - {name: put-attribute, what: A PUT of an attribute, action: put, node: $document.free-attribute, body: '"5"'}
  - {name: delete-element, what: A DELETE of an element, action: delete, node: $document.optional}
document: any
steps:
  - use: store-sample
  - {reader: get, control: {status: 2xx}, save: {before: {header: ETag}}, finish-if: {header: {ETag: {present: false}}}}
  - writer: $action
    node: $node
    body: $body
    save: {after: {header: ETag}}
    expect:
      requirement: rfc4825/8.5/new-etag
      when: {outcome: accepted, read-back: {header: {ETag: {present: true}}}}
      read-back: {header: {ETag: {not: {etag: $before}}}}
    finish-if: {header: {ETag: {present: false}}}
  - reader: get
    expect: {requirement: rfc4825/8.5/etag-of-write, when: {status: 2xx, header: {ETag: {present: true}}}, header: {ETag: {etag: $after}}}
