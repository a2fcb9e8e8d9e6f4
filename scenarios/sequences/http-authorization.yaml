# HTTP requests by senders who must get nothing and change nothing. A server that does not serve
# a node to those who may have it gives no occasion for the steps on nodes.
format: 1
sequences:
  read-without-identity:
    parameters: [actor, requirement]
    optional: {token: ~}
    steps:
      - {reader: get, control: {status: 2xx}}
      - use: get-unidentified
        with: {actor: $actor, token: $token, requirement: $requirement}
      - {reader: get, node: $document.root, finish-if: {status: not 2xx}}
      - for-each: [{node: $document.root}, {node: $document.attribute}]
        $actor: get
        token: $token
        node: $node
        regardless: true
        expect:
          requirement: $requirement
          status: [401, 403]
          body: &no-document {not: {contains: $document.namespace}}
          or: {status: not 2xx, body: *no-document, verdict: warn, because: "nothing was served, but 401 or 403 is due"}

  read-without-right:
    parameters: [actor]
    steps:
      - {reader: get, control: {status: 2xx}}
      - $actor: get
        expect: &not-read
          requirement: 24.484/6.2.4.1/read-authorization
          outcome: refused
          body: *no-document
          or: {status: not 2xx, body: *no-document, verdict: warn, because: "nothing was served, but a 4xx is due"}
      - {reader: get, node: $document.root, finish-if: {status: not 2xx}}
      - for-each: [{node: $document.root}, {node: $document.attribute}]
        $actor: get
        node: $node
        regardless: true
        expect: *not-read

  # Each sender has an actor, perhaps a token, the rule that keeps it out, and a value of its own for the element.
  write-without-identity:
    parameters: [senders]
    steps:
      - use: store-sample
      - for-each: $senders
        use: write-unidentified
        with: {actor: $actor, token: $token, action: put, requirement: $rule}
      - use: need-element-writes
      - for-each: $senders
        use: write-unidentified
        with:
          actor: $actor
          token: $token
          action: put
          node: $document.leaf
          body: <$document.leaf-name>$value</$document.leaf-name>
          requirement: $rule

  need-element-writes:
    steps:
      - {writer: put, node: $document.leaf, body: <$document.leaf-name>70</$document.leaf-name>, finish-if: {status: not 2xx}}

  # Nothing is deleted on a server that takes no PUT, since it could not be put back.
  need-deletes:
    optional: {node: ~}
    steps:
      - use: store-sample
      - {writer: delete, node: $node, finish-if: {status: not 2xx}}
      - use: store-sample

  write-unidentified:
    parameters: [actor, action, requirement]
    optional: {token: ~, node: ~, body: ~, finish-if: ~}
    steps:
      - $actor: $action
        token: $token
        node: $node
        body: $body
        regardless: true
        expect:
          requirement: $requirement
          status: [401, 403]
          document: unchanged
          or: {status: not 2xx, document: unchanged, verdict: warn, because: "nothing changed, but 401 or 403 is due"}
        finish-if: $finish-if

  write-refused:
    parameters: [actor, action]
    optional: {node: ~, body: ~}
    steps:
      - $actor: $action
        node: $node
        body: $body
        regardless: true
        expect:
          requirement: 24.484/6.2.4.1/write-authorization
          outcome: refused
          document: unchanged
          or: {status: not 2xx, document: unchanged, verdict: warn, because: "nothing changed, but a 4xx is due"}
