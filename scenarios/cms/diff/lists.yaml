format: 1
id: cms/diff/new-list
title: The list in a refresh replaces the one before
labels: [cms]
document: mcptt-user-profile
documents: {config: {usage: mcptt-service-config}}
needs: [user may read document, user may read config]
steps:
  - use: diff-subscribed
  - user: subscribe
    resources: [config]
    control: accepted
  - user: resubscribe
    resources: [document]
    control: {status: 2xx}
    expect:
      - {requirement: rfc5875/4.7/refresh-state, state: some}
      - {requirement: rfc5875/4.4/new-list, when: {state: some}, reports: [document]}
    finish-if: {state: missing}
  # Changes come in their order, so the second shows that the first has had its turn.
  - operator: change
    document: config
    control: accepted
  - operator: change
    control: accepted
  - user: await
    says: after a change of each document
    until: {state: some}
    expect:
      - {requirement: rfc5875/4.7/notify-on-change, state: some}
      - {requirement: rfc5875/4.4/new-list, when: {state: some}, omits: [config]}
---
format: 1
id: cms/diff/request-forms
title: A SUBSCRIBE is served without Accept or Expires, and its entry comes back as the sel
labels: [cms]
document: any
steps:
  - use: diff-watching
  - reader: subscribe
    says: without Expires
    resources: [document]
    headers: {Expires: ~}
    expect:
      - {requirement: rfc5875/4.5/default-duration, status: 2xx, header: {Expires: {not: {at-least: 3601}}}}
  - reader: subscribe
    says: with an unknown diff-processing value
    resources: [document]
    headers: {Event: xcap-diff;diff-processing=x-$unique}
    expect: {requirement: rfc5875/4.3/unknown-mode, status: 2xx}
  - reader: subscribe
    <<: &no-accept {says: without Accept, resources: [document], headers: {Accept: ~}}
    expect: {requirement: rfc5875/4.4/default-accept, when: {status: not 2xx}, status: 2xx}
  # Only what follows needs the state.
  - {reader: subscribe, resources: [document], control: accepted}
  - reader: subscribe
    <<: *no-accept
    expect:
      - {requirement: rfc5875/4.4/default-accept, when: {status: 2xx}, outcome: accepted}
      - {requirement: rfc5875/4.6/same-sel, when: accepted, entry: {sel: $document.path}}
---
format: 1
id: cms/diff/refresh-without-list/$name
title: After a refresh without a body, $what
labels: [cms]
document: any
cases:
  - {name: state, what: the NOTIFY tells of the list from before}
  - name: change
    what: a change of a listed document is still reported
    change: {operator: change, control: accepted}
    witness:
      reader: await
      subscription: witness
      until: &changed {entry: {new-etag: {present: true, not: {etag: $first}}}}
      control: *changed
    await:
      reader: await
      subscription: bare
      says: after a refresh without a body, and a change
      until: *changed
      expect: {requirement: rfc5875/4.4/kept-list, <<: *changed}
steps:
  - {reader: subscribe, subscription: witness, resources: [document], control: accepted, save: {first: {reported: new-etag}}}
  - {reader: subscribe, subscription: bare, resources: [document], control: accepted}
  - {reader: resubscribe, control: accepted}
  - reader: resubscribe
    says: without a body
    resources: []
    expect:
      requirement: rfc5875/4.4/kept-list
      outcome: accepted
      or: {status: 4xx, verdict: warn, because: "only the initial SUBSCRIBE needs a list, but no sentence forbids a notifier to ask for it again"}
  - $change
  - $witness
  - $await
---
format: 1
id: cms/diff/unknown-list-content
title: Unknown elements and attributes in the list are ignored
labels: [cms]
document: any
needs: [user may read document]
sequences:
  diff-written-list:
    parameters: [list]
    optional: {control: ~, expect: ~}
    steps:
      - user: subscribe
        headers: {Content-Type: multipart/mixed;boundary=part}
        body: "--part\r\nContent-Type: application/vnd.3gpp.mcptt-info+xml\r\n\r\n\
          <mcpttinfo xmlns=\"urn:3gpp:ns:mcpttInfo:1.0\"><mcptt-Params><mcptt-access-token type=\"Normal\">\
          <mcpttString>$user.token</mcpttString></mcptt-access-token></mcptt-Params></mcpttinfo>\r\n\
          --part\r\nContent-Type: application/resource-lists+xml\r\n\r\n\
          <resource-lists xmlns=\"urn:ietf:params:xml:ns:resource-lists\">$list</resource-lists>\r\n--part--\r\n"
        control: $control
        expect: $expect
steps:
  - use: diff-written-list
    with: {list: '<list><entry uri="$document.path"/></list>', control: {status: 2xx}}
  - use: diff-written-list
    with:
      list: <list xmlns:x="urn:example:extension" x:a="1"><entry x:b="2" uri="$document.path"><x:c/></entry><x:d/></list>
      expect:
        requirement: rfc5875/4.4/unknown-content
        outcome: accepted
        or: {status: 2xx, state: missing, verdict: inconclusive, because: no state shows that the list was read}
---
format: 1
id: cms/diff/$name
title: An entry with an auid parameter in $request brings the URI of the user's profile
labels: [cms]
document: mcptt-user-profile
needs: [user may read document]
cases:
  - {name: auid-entry, request: a SUBSCRIBE, action: subscribe, before: ~}
  - name: auid-entry-on-refresh
    request: a re-SUBSCRIBE
    action: resubscribe
    # With the profile in the first list, a server that ignored the second would pass.
    before: {user: subscribe, resources: ['${document.folder}missing-$unique'], control: {status: 2xx}}
steps:
  - use: diff-subscribed
  - $before
  - user: $action
    resources: [;auid=$document.auid]
    expect:
      requirement: 24.484/6.3.13.3.2.2/$name
      status: 2xx
      reports: [$document.folder]
      or: {state: missing, verdict: warn, because: 'the text gives the parameter no syntax, and the server may expect another'}
---
format: 1
id: cms/diff/accepted-forms
title: Each legal form of a SUBSCRIBE is accepted, whatever is then notified
labels: [cms]
document: any
steps:
  - {reader: subscribe, resources: [document], control: {status: 2xx}}
  - reader: resubscribe
    finish-if: {status: not 2xx}
  - reader: resubscribe
    says: with a Suppress-If-Match that matches nothing
    headers: {Suppress-If-Match: $unique}
    expect: {requirement: rfc5875/4.7/unmatched-condition, when: {status: not 2xx}, status: 2xx}
  - for-each: [{mode: no-patching}, {mode: xcap-patching}, {mode: aggregate}]
    reader: subscribe
    says: with diff-processing=$mode
    resources: [document]
    headers: {Event: xcap-diff;diff-processing=$mode}
    expect: {requirement: rfc5875/4.3/mode-accepted, status: 2xx}
  # A 2xx alone does not show these: the scenarios that read the state do.
  - reader: subscribe
    says: for an element
    resources: ["${document.path}/~~/${document.root}"]
    expect: {requirement: rfc5875/4.1/components, when: {status: not 2xx}, status: 2xx}
  - reader: subscribe
    says: for a collection
    resources: [$document.folder]
    expect: {requirement: rfc5875/4.1/collection, when: {status: [not 2xx, not 403]}, status: 2xx}
