# Steps that regroup a group as a partner GMS does. Unless told otherwise, they combine the documents group and twin.
format: 1
sequences:
  post-regrouped:
    parameters: [operation]
    optional:
      actor: partner
      at: $group.alias
      other: $group.id
      named: $partner.group
      element: mcpttgi:on-network-regrouped
      control: ~
      expect: ~
    steps:
      - $actor: post
        says: a regroup $operation with <$element> for $named
        path: $at
        node: &place group/list-service/mcpttgi:on-network-regrouped[@temporary-MCPTT-group-ID="$partner.group"]
        query: &prefix xmlns(mcpttgi=urn:3gpp:ns:mcpttGroupInfo:1.0)
        headers: &gmop {Content-Type: $gmop-media-type}
        body: |
          <?xml version="1.0" encoding="UTF-8"?>
          <gmop:document xmlns:gmop="urn:3gpp:ns:mcpttGMOP:1.0" xmlns:mcpttgi="urn:3gpp:ns:mcpttGroupInfo:1.0">
            <gmop:request>
              <gmop:group-regroup-$operation>
                <$element temporary-MCPTT-group-ID="$named" temporary-MCPTT-group-requestor="$user.id">
                  <mcpttgi:constituent-MCPTT-group-IDs>
                    <mcpttgi:constituent-MCPTT-group-ID>$other</mcpttgi:constituent-MCPTT-group-ID>
                    <mcpttgi:constituent-MCPTT-group-ID>$twin.id</mcpttgi:constituent-MCPTT-group-ID>
                  </mcpttgi:constituent-MCPTT-group-IDs>
                  <mcpttgi:protect-media>true</mcpttgi:protect-media>
                  <mcpttgi:protect-floor-control-signalling>true</mcpttgi:protect-floor-control-signalling>
                </$element>
              </gmop:group-regroup-$operation>
            </gmop:request>
          </gmop:document>
        control: $control
        expect: $expect

  put-regrouped:
    optional: {actor: partner, at: $group.alias, control: ~, expect: ~}
    steps:
      - $actor: put
        path: $at
        node: *place
        query: *prefix
        body: >-
          <mcpttgi:on-network-regrouped xmlns:mcpttgi="urn:3gpp:ns:mcpttGroupInfo:1.0"
          temporary-MCPTT-group-ID="$partner.group" temporary-MCPTT-group-requestor="$user.id"><mcpttgi:constituent-MCPTT-group-IDs>
          <mcpttgi:constituent-MCPTT-group-ID>$group.id</mcpttgi:constituent-MCPTT-group-ID>
          <mcpttgi:constituent-MCPTT-group-ID>$twin.id</mcpttgi:constituent-MCPTT-group-ID>
          </mcpttgi:constituent-MCPTT-group-IDs></mcpttgi:on-network-regrouped>
        control: $control
        expect: $expect

  remove-regrouped:
    optional: {actor: partner, at: $group.alias, into: $partner.group, control: ~, expect: ~}
    steps:
      - $actor: delete
        path: $at
        node: group/list-service/mcpttgi:on-network-regrouped[@temporary-MCPTT-group-ID="$into"]
        query: *prefix
        control: $control
        expect: $expect

  # A server may want to have seen the check before it takes the notification.
  have-regrouped-group:
    optional: {at: $group.alias}
    steps:
      - {use: post-regrouped, with: {operation: check, at: $at, control: {status: 2xx}}}
      - use: post-regrouped
        with:
          operation: notification
          at: $at
          control: {status: 2xx, read-back: {xpath: {"count(//*[local-name()='on-network-regrouped'])": 1}}}

  # Combines the documents first and second in the document temporary.
  have-temporary-group:
    steps:
      - user: post
        says: a regroup creation
        document: temporary
        headers: *gmop
        body: |
          <?xml version="1.0" encoding="UTF-8"?>
          <gmop:document xmlns="$temporary.namespace" xmlns:gmop="urn:3gpp:ns:mcpttGMOP:1.0"
              xmlns:mcpttgi="urn:3gpp:ns:mcpttGroupInfo:1.0" xmlns:oxe="urn:oma:xml:xdm:extensions">
            <gmop:request>
              <gmop:group-regroup-creation>
                <group>
                  <list-service uri="$temporary.id">
                    <display-name>12</display-name>
                    <mcpttgi:on-network-invite-members>true</mcpttgi:on-network-invite-members>
                    <oxe:supported-services>
                      <oxe:service enabler="urn:urn-7:3gpp-service.ims.icsi.mcptt">
                        <oxe:group-media><mcpttgi:mcptt-speech/></oxe:group-media>
                      </oxe:service>
                    </oxe:supported-services>
                    <mcpttgi:on-network-temporary>
                      <mcpttgi:constituent-MCPTT-group-IDs>
                        <mcpttgi:constituent-MCPTT-group-ID>$first.id</mcpttgi:constituent-MCPTT-group-ID>
                        <mcpttgi:constituent-MCPTT-group-ID>$second.id</mcpttgi:constituent-MCPTT-group-ID>
                      </mcpttgi:constituent-MCPTT-group-IDs>
                    </mcpttgi:on-network-temporary>
                  </list-service>
                </group>
              </gmop:group-regroup-creation>
            </gmop:request>
          </gmop:document>
        control: {status: 2xx, read-back: {xpath: {"count(//*[local-name()='on-network-temporary'])": 1}}}
