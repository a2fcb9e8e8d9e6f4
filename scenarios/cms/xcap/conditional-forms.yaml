# The forms of RFC 7232 3.1, 3.2 and 6. A line end in a field's value starts a second line of that field.
format: 1
id: $server/xcap/conditional-get/$part/$usage
title: Each form of a precondition holds for a GET of $what
labels: [$server]
each-usage: all
cases: [{part: document, what: a document}, {part: element, what: an element, node: $document.root}]
document: $usage
steps:
  - {reader: get, node: $node, control: {status: 2xx}}
  - use: get-if
    with:
      node: $node
      forms:
        - {says: an If-Match of *, headers: {If-Match: "*"}, rule: 3.1/any, status: 2xx}
        - {says: another tag in If-Match, headers: {If-Match: '"$unique"'}, rule: 3.1/no-match, status: 412}
        - {says: an If-None-Match of *, headers: {If-None-Match: "*"}, rule: 3.2/not-modified, status: 304}
        - {says: other tags in If-None-Match, headers: {If-None-Match: '"$unique", W/"a*b"'}, rule: 3.2/no-match, status: 2xx}
        - {says: another tag in If-Match and an If-None-Match of *, headers: {If-Match: '"$unique"', If-None-Match: "*"}, rule: 6/precedence, status: 412}
  - {reader: get, node: $node, save: {tag: {header: ETag}}, finish-if: {header: {ETag: {not: {matches: '^(W/)?".+"$$'}, means: missing or not in quotes}}}}
  - use: get-if
    with:
      node: $node
      forms:
        - {says: the current tag in If-None-Match, headers: {If-None-Match: $tag}, rule: 3.2/not-modified, status: 304}
        - {says: the current tag amid others and spaces in If-None-Match, headers: {If-None-Match: ' "a","b" ,  $tag , "c"'}, rule: 3.2/not-modified, status: 304}
        - {says: the current tag in a second line of If-None-Match, headers: {If-None-Match: "\"a\"\r\nIf-None-Match: $tag"}, rule: 3.2/not-modified, status: 304}
        - {says: the current tag in a first line of if-none-match, headers: {if-none-match: "$tag\r\nif-none-match: \"a\""}, rule: 3.2/not-modified, status: 304}
  - {reader: get, node: $node, finish-if: {header: {ETag: {not: {matches: '^"'}, means: "weak, missing or not in quotes"}}}}
  - use: get-if
    with:
      node: $node
      forms:
        - {says: the weak form of the current tag in If-None-Match, headers: {If-None-Match: W/$tag}, rule: 3.2/not-modified, status: 304}
        - {says: the weak form of the current tag in If-Match, headers: {If-Match: W/$tag}, rule: 3.1/no-match, status: 412}
        - {says: the current tag in a list in If-Match, headers: {If-Match: '"a", $tag,"b"'}, rule: 3.1/match, status: 2xx}
        - {says: the current tag in both fields, headers: {If-Match: $tag, If-None-Match: $tag}, rule: 6/precedence, status: 304}
sequences:
  get-if:
    parameters: [forms]
    optional: {node: ~}
    steps:
      - for-each: $forms
        reader: get
        node: $node
        says: with $says
        headers: $headers
        expect: {requirement: rfc7232/$rule, status: $status}
---
format: 1
id: $server/xcap/conditional-put/$part
title: Each form of a precondition holds for a PUT of $what
labels: [$server]
cases:
  - {server: cms, part: document, what: a document}
  - {server: cms, part: element, what: an element, node: $document.leaf, body: &leaf <$document.leaf-name>$value</$document.leaf-name>}
  - {server: gms, part: document, what: a document}
  - {server: gms, part: element, what: an element, node: $document.leaf, body: *leaf}
document: any
steps:
  - use: store-sample
  - for-each: [{value: 50}]
    writer: put
    node: $node
    body: $body
    control: accepted
  # Each row has a value of its own, since a change that is made already may get a 2xx.
  - for-each:
      - {value: 51, says: an If-Match of *, headers: {If-Match: "*"}, rule: 3.1/any, outcome: accepted}
      - {value: 52, says: other tags in If-Match, headers: {If-Match: '"$unique", "a*b"'}, rule: 3.1/no-match, status: 412, regardless: true}
      - {value: 53, says: other tags in If-None-Match, headers: {If-None-Match: '"$unique", W/"a*b"'}, rule: 3.2/no-match, outcome: accepted}
      - {value: 54, says: "* in both fields", headers: {If-Match: "*", If-None-Match: "*"}, rule: 6/precedence, status: 412}
    writer: put
    node: $node
    body: $body
    says: with $says
    headers: $headers
    regardless: $regardless
    expect: {requirement: rfc7232/$rule, outcome: $outcome, status: $status}
  - for-each:
      - {value: 55, says: the current tag in a list in If-None-Match, headers: {If-None-Match: '"a", $tag'}, rule: 3.2/write, status: 412}
      - {value: 56, says: the current tag amid others and spaces in If-Match, headers: {If-Match: ' "a","b" ,  $tag , "c"'}, rule: 3.1/match, outcome: accepted}
      - {value: 57, says: the current tag in a second line of If-Match, headers: {If-Match: "\"a\"\r\nIf-Match: $tag"}, rule: 3.1/match, outcome: accepted}
      - {value: 58, says: the weak form of the current tag in If-Match, headers: {If-Match: W/$tag}, rule: 3.1/no-match, status: 412}
      - {value: 59, says: the current tag in both fields, headers: {If-Match: $tag, If-None-Match: $tag}, rule: 6/precedence, status: 412}
      - {value: 60, says: the current tag in If-Match and another in If-None-Match, headers: {If-Match: $tag, If-None-Match: '"a"'}, rule: 6/precedence, outcome: accepted}
      - {value: 61, says: another tag in if-match, headers: {if-match: '"$unique"'}, rule: 3.1/no-match, status: 412}
    use: write-if
    with: {action: put, node: $node, body: $body, says: $says, headers: $headers, expect: {requirement: rfc7232/$rule, outcome: $outcome, status: $status}}
sequences:
  # A weak tag never matches, so it leaves nothing to test.
  write-if:
    parameters: [action, says, headers, expect]
    optional: {node: ~, body: ~}
    steps:
      - {reader: get, control: {status: 2xx}, save: {tag: {header: ETag}}, finish-if: {header: {ETag: {not: {matches: '^".+"$$'}, means: "weak, missing or not in quotes"}}}}
      - {writer: $action, node: $node, body: $body, says: with $says, headers: $headers, expect: $expect}
---
format: 1
id: cms/xcap/conditional-delete/$part
title: Each form of a precondition holds for a DELETE of $what
labels: [cms]
cases: [{part: document, what: a document}, {part: element, what: an element, node: $document.optional}]
document: any
steps:
  - {use: need-deletes, with: {node: $node}}
  - for-each:
      - {says: the weak form of the current tag in If-Match, headers: {If-Match: W/$tag}, rule: 3.1/no-match, status: 412}
      - {says: the current tag in If-None-Match, headers: {If-None-Match: $tag}, rule: 3.2/write, status: 412}
      - {says: the current tag in a list in If-Match, headers: {If-Match: '"a", $tag'}, rule: 3.1/match, status: 2xx}
      - {says: an If-Match of * and another tag in If-None-Match, headers: {If-Match: "*", If-None-Match: '"a"'}, rule: 6/precedence, status: 2xx}
    use: delete-if
    with: {node: $node, says: $says, headers: $headers, expect: {requirement: rfc7232/$rule, status: $status}}
sequences:
  delete-if:
    parameters: [says, headers, expect]
    optional: {node: ~}
    steps:
      - {use: write-if, with: {action: delete, node: $node, says: $says, headers: $headers, expect: $expect}}
      - use: store-sample
