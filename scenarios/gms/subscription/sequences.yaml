# The policy answers for who is told, and the procedure for the rest.
format: 1
sequences:
  subscription-granted:
    parameters: [actor, right, procedure]
    optional: {resources: document, to: proxy, calling-user: ~, calling-group: ~}
    steps:
      - $actor: subscribe
        to: $to
        resources: $resources
        calling-user: $calling-user
        calling-group: $calling-group
        expect:
          - {requirement: $right, when: {status: [2xx, 403]}, status: 2xx}
          - {requirement: $procedure, when: {status: not 403}, outcome: accepted}
        finish-if: {status: not 2xx}

  subscription-denied:
    parameters: [actor, right, procedure]
    optional: {resources: document, calling-user: ~, calling-group: ~}
    steps:
      - $actor: subscribe
        resources: $resources
        calling-user: $calling-user
        calling-group: $calling-group
        expect:
          - requirement: $right
            status: not 2xx
            state: none
            or: {state: none, verdict: inconclusive, because: "it was accepted, and the server may tell nobody of the state"}
          - {requirement: $procedure, when: {state: none}, status: 403}

  # The latest subscription, which lists this URI of the group, hears of a change.
  group-change-is-notified:
    parameters: [actor, uri, requirement]
    steps:
      - {operator: change, control: accepted}
      - {user: get, control: accepted, save: {changed: {header: ETag}}}
      - $actor: await
        says: after a change of the group
        until: &told {entry: {for: $uri, new-etag: {etag: $changed}}}
        expect: {requirement: $requirement, <<: *told}

  expel-other-user:
    optional: {document: document}
    steps:
      - user: put
        says: without the other user
        document: $document
        remove: list/entry[2]
        control: {outcome: accepted, read-back: {xpath: {"//d:entry[@uri='$other-user.id']": {present: false}}}}

  # The partner's group and the group "own" become the constituents of "temporary".
  form-with-partner:
    steps:
      - use: request-formation
        with: {control: {status: 2xx, read-back: {status: 200, xpath: {"//mcpttgi:on-network-temporary": {present: true}}}}}
