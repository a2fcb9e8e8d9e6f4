# Annex A.2.3, with the server under test on either side.
format: 1
sequences:
  # Tables A.2.3-3 and A.2.3-7, as the partner gets them.
  receive-regroup-request:
    parameters: [operation, requirement]
    optional: {before: ~, finish-if: ~}
    steps:
      - partner: receive
        says: the regroup $operation
        request: $operation
        matching: {body: {contains: group-regroup-$operation}}
        expect:
          - {requirement: $requirement, received: true, came-before: $before}
          - requirement: 24.481/6.3.14.3.2/usable-request
            when: {received: true}
            method: POST
            uri: {contains: "/org.openmobilealliance.groups/global/byGroupID/${partner.group}/~~/", matches: "/~~/.*on-network-regrouped", means: "naming <on-network-regrouped> in the partner's group"}
            header: {X-3GPP-Asserted-Identity: {matches: '(^|[\s,"<])\Q${psi}\E($$|[\s,">;])', means: "naming the server's PSI"}}
            media-type: [application/vnd.3gpp.GMOP+xml, application/g.3gpp.GMOP+xml]
            xpath: {"/gmop:document/gmop:request/gmop:group-regroup-$operation/mcpttgi:on-network-regrouped": {present: true}}
          - requirement: 24.481/A.2.3/regrouped-content
            when: {received: true, xpath: {"//mcpttgi:on-network-regrouped": {present: true}}}
            xpath:
              //mcpttgi:on-network-regrouped/@temporary-MCPTT-group-ID: $temporary.id
              //mcpttgi:on-network-regrouped/@temporary-MCPTT-group-requestor: $user.id
              "//mcpttgi:constituent-MCPTT-group-ID[normalize-space()='$own.id']": {present: true}
              "//mcpttgi:constituent-MCPTT-group-ID[normalize-space()='$partner.group']": {present: true}
        finish-if: $finish-if
---
format: 1
id: gms/formation/as-gms-1
title: The GMS forms a temporary group with a partner, and tells it the keys (A.2.3)
labels: [gms, annex-a]
documents:
  own: {usage: mcptt-group}
  temporary: {usage: mcptt-group, absent: true}
steps:
  # Steps 1 to 10.
  - use: request-formation
    with:
      says: with a GMOP request to form a temporary group, as in table A.2.3-1
      expect:
        - {requirement: 24.481/6.3.14.3.1/accept, status: 200}
        - requirement: 24.481/6.3.14.3.1/creation-response
          when: {status: 2xx}
          media-type: [application/vnd.3gpp.GMOP+xml, application/g.3gpp.GMOP+xml]
          xpath: {"/gmop:document/gmop:response/gmop:group-regroup-creation-response/gmop:temporary-group-document-ETag": {matches: ., means: with a value}}
      save: {etag: {xpath: //gmop:temporary-group-document-ETag, otherwise: ""}}
      finish-if: {status: not 2xx}
  # Both have come by now. The later one is taken first, to measure the other against.
  - use: receive-regroup-request
    with: {operation: notification, requirement: 24.481/6.3.14.3.1/notify, finish-if: {received: false}}
  - use: receive-regroup-request
    with: {operation: check, requirement: 24.481/6.3.14.3.1/check, before: notification}
  - user: get
    document: own
    expect:
      requirement: 24.481/6.3.14.3.1/notify
      status: 200
      xpath: {"//mcpttgi:on-network-regrouped/@temporary-MCPTT-group-ID": $temporary.id}
  - user: get
    for-each: [{uri: $temporary.alias}, {uri: $temporary.path}]
    document: temporary
    path: $uri
    expect:
      requirement: 24.481/6.3.14.3.1/create
      status: 200
      xpath:
        /ls:group/ls:list-service/@uri: $temporary.id
        "//mcpttgi:on-network-temporary//mcpttgi:constituent-MCPTT-group-ID[normalize-space()='$own.id']": {present: true}
        "//mcpttgi:on-network-temporary//mcpttgi:constituent-MCPTT-group-ID[normalize-space()='$partner.group']": {present: true}
    finish-if: {status: not 2xx}
  - user: get
    document: temporary
    expect:
      requirement: 24.481/6.3.14.3.1/creation-response
      when: {header: {ETag: {present: true}}}
      header: {ETag: {etag: $etag}}
  # Steps 11 to 14.
  - partner: subscribe
    says: to the temporary group's <GKTPs> on behalf of its constituent, as in table A.2.3-11
    headers: {Event: xcap-diff;diff-processing=no-patching}
    calling-group: $partner.group
    resources:
      - &keys "org.3gpp.MCPTT-GKTP/global/byGroupID/${temporary.id}/~~/group/list-service/mgktp:GKTPs?xmlns(mgktp=urn:3gpp:ns:mcpttGKTP:1.0)"
    expect: {requirement: 24.481/A.2.3/temporary-keys, status: 2xx, entry: {for: *keys, exists: true}}
cleanup:
  - use: dissolve
---
format: 1
id: gms/formation/as-gms-2
title: The GMS joins a partner's temporary group, and subscribes to its keys (A.2.3)
labels: [gms, annex-a]
documents:
  own: {usage: mcptt-group}
steps:
  # Steps 3, 5, 7 and 9. The partner's group is the temporary one.
  - partner: post
    for-each: [{operation: check}, {operation: notification}]
    says: with a GMOP regroup $operation
    path: $own.alias
    node: group/list-service/mcpttgi:on-network-regrouped[@temporary-MCPTT-group-ID="$partner.group"]
    query: xmlns(mcpttgi=urn:3gpp:ns:mcpttGroupInfo:1.0)
    headers: {Content-Type: $gmop-media-type}
    body: |
      <?xml version="1.0" encoding="UTF-8"?>
      <gmop:document xmlns:mcpttgi="urn:3gpp:ns:mcpttGroupInfo:1.0" xmlns:gmop="urn:3gpp:ns:mcpttGMOP:1.0">
        <gmop:request>
          <gmop:group-regroup-$operation>
            <mcpttgi:on-network-regrouped temporary-MCPTT-group-ID="$partner.group" temporary-MCPTT-group-requestor="$user.id">
              <mcpttgi:constituent-MCPTT-group-IDs>
                <mcpttgi:constituent-MCPTT-group-ID>$partner.other-group</mcpttgi:constituent-MCPTT-group-ID>
                <mcpttgi:constituent-MCPTT-group-ID>$own.id</mcpttgi:constituent-MCPTT-group-ID>
              </mcpttgi:constituent-MCPTT-group-IDs>
              <mcpttgi:protect-media>true</mcpttgi:protect-media>
              <mcpttgi:protect-floor-control-signalling>true</mcpttgi:protect-floor-control-signalling>
              <mcpttgi:require-multicast-floor-control-signalling/>
            </mcpttgi:on-network-regrouped>
          </gmop:group-regroup-$operation>
        </gmop:request>
      </gmop:document>
    expect: {requirement: "24.481/6.3.14.3.2/${operation}-accepted", status: 200}
    finish-if: {status: not 2xx}
  # Steps 11 and 12.
  - partner: receive
    says: the SUBSCRIBE of table A.2.3-11
    request: keys
    matching: {method: SUBSCRIBE, body: {contains: MCPTT-GKTP}}
    expect:
      - requirement: 24.481/6.3.14.3.2/subscribe-to-keys
        received: true
        # The user part alone, since the rest of a group ID may be percent-encoded.
        body-part:
          application/resource-lists+xml:
            xpath: {"//rl:entry[contains(@uri, 'MCPTT-GKTP')][contains(@uri, substring-before(substring-after('$partner.group', ':'), '@'))]": {present: true}}
      - requirement: 24.481/A.2.3/keys-subscription
        when: {received: true}
        uri: {contains: $partner.id}
        header: {Event: {token: xcap-diff}, P-Asserted-Identity: {matches: '(^|[\s,"<])\Q${psi}\E($$|[\s,">;])', means: "naming the server's PSI"}}
        body-part:
          application/resource-lists+xml: {xpath: {"//rl:entry[contains(@uri, 'MCPTT-GKTP')]/@uri": {matches: "/~~/.*GKTPs", means: "naming the node <GKTPs>"}}}
          application/vnd.3gpp.mcptt-info+xml: {xpath: {"normalize-space(//*[local-name()='mcptt-calling-group-id' or local-name()='mcptt-group-id'])": $own.id}}
    finish-if: {received: false}
    save: {sel: {xpath: "//rl:entry[contains(@uri, 'MCPTT-GKTP')]/@uri", body-part: application/resource-lists+xml}}
  # Steps 13 and 14.
  - partner: notify
    says: with the temporary group's <GKTPs>
    request: keys
    body: |
      <?xml version="1.0" encoding="UTF-8"?>
      <xcap-diff xmlns="urn:ietf:params:xml:ns:xcap-diff" xcap-root="${partner.xcap-root}/">
        <element sel="$sel">
          <GKTPs xmlns="urn:3gpp:ns:mcpttGKTP:1.0">
            <GMK-GKTPs><GKTP id="1">0A0A</GKTP></GMK-GKTPs>
            <MKFC-GKTPs><GKTP id="1">0B0B</GKTP></MKFC-GKTPs>
          </GKTPs>
        </element>
      </xcap-diff>
    expect: {requirement: 24.481/A.2.3/accept-keys, status: 200}
cleanup:
  - use: remove-regrouped
    with: {at: $own.alias}
