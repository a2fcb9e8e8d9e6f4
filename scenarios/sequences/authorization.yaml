# Steps that ask for what the asker may, or may not, have.
format: 1
sequences:
  # For an HTTP request whose sender the server cannot know.
  get-unidentified:
    parameters: [actor, requirement]
    optional: {token: ~}
    steps:
      - $actor: get
        token: $token
        expect:
          requirement: $requirement
          status: [401, 403]
          body: &no-document {not: {contains: $document.namespace}}
          or: {status: not 2xx, body: *no-document, verdict: warn, because: "nothing was served, but 401 or 403 is due"}

  # For a SUBSCRIBE that must be accepted. The procedure answers for the status and for which documents
  # are told of; a NOTIFY that is missing or empty is the RFCs' finding.
  subscribe-by-right:
    parameters: [actor, requirement]
    optional: {action: subscribe, to: ~, resources: ~}
    steps:
      - $actor: $action
        to: $to
        resources: $resources
        expect:
          - {requirement: $requirement, status: 2xx}
          - {requirement: rfc6665/4.2.1.2/immediate-notify, when: {status: 2xx}, notified: true}
          - {requirement: rfc5875/4.7/initial-state, when: {status: 2xx, notified: true}, state: some}
          - {requirement: $requirement, when: {status: 2xx, state: some}, outcome: accepted}

  # For a SUBSCRIBE that must get no state, where the text names no status.
  subscribe-in-vain:
    parameters: [actor, requirement]
    optional: {token: ~, asserted-as: ~, to: ~, resources: ~, says: ~, headers: ~, body: ~}
    steps:
      - $actor: subscribe
        says: $says
        headers: $headers
        body: $body
        token: $token
        asserted-as: $asserted-as
        to: $to
        resources: $resources
        expect:
          requirement: $requirement
          outcome: refused
          or:
            - {status: 2xx, state: none, verdict: warn, because: "no state followed, which RFC 6665 6.2 allows in place of a refusal"}
            - {state: none, verdict: warn, because: "no state followed, but a 4xx is due"}

  # For a request that may get 403, or 200 with the forbidden entries left out.
  refuse-or-leave-out:
    parameters: [actor, action, resources, forbidden, requirement]
    steps:
      - $actor: $action
        resources: $resources
        expect: {requirement: $requirement, status: [403, 2xx], omits: $forbidden}
