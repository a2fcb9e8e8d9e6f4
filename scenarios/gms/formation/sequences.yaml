# Steps for scenarios that declare the group "own" and the absent group "temporary".
format: 1
sequences:
  # Table A.2.3-1. It combines an own group with one of the partner's.
  request-formation:
    optional:
      actor: user
      document: temporary
      id: $temporary.id
      first: $own.id
      second: $partner.group
      says: with a GMOP request to form a temporary group
      within: ~
      control: ~
      expect: ~
      save: ~
      finish-if: ~
    steps:
      - $actor: post
        says: $says
        document: $document
        within: $within
        headers: {Content-Type: $gmop-media-type}
        body: |
          <?xml version="1.0" encoding="UTF-8"?>
          <gmop:document xmlns="urn:oma:xml:poc:list-service" xmlns:oxe="urn:oma:xml:xdm:extensions"
              xmlns:mcpttgi="urn:3gpp:ns:mcpttGroupInfo:1.0" xmlns:gmop="urn:3gpp:ns:mcpttGMOP:1.0">
            <gmop:request>
              <gmop:group-regroup-creation>
                <group>
                  <list-service uri="$id">
                    <mcpttgi:on-network-invite-members>true</mcpttgi:on-network-invite-members>
                    <oxe:supported-services>
                      <oxe:service enabler="urn:urn-7:3gpp-service.ims.icsi.mcptt">
                        <oxe:group-media><mcpttgi:mcptt-speech/></oxe:group-media>
                      </oxe:service>
                    </oxe:supported-services>
                    <mcpttgi:on-network-temporary>
                      <mcpttgi:constituent-MCPTT-group-IDs>
                        <mcpttgi:constituent-MCPTT-group-ID>$first</mcpttgi:constituent-MCPTT-group-ID>
                        <mcpttgi:constituent-MCPTT-group-ID>$second</mcpttgi:constituent-MCPTT-group-ID>
                      </mcpttgi:constituent-MCPTT-group-IDs>
                    </mcpttgi:on-network-temporary>
                  </list-service>
                </group>
              </gmop:group-regroup-creation>
            </gmop:request>
          </gmop:document>
        control: $control
        expect: $expect
        save: $save
        finish-if: $finish-if

  # The control of a formation that must fail: one with other groups succeeds, and leaves the marks that the failure must not.
  # It needs the group "control-own" and the absent group "control".
  form-as-control:
    steps:
      - use: request-formation
        with:
          document: control
          id: $control.id
          first: $control-own.id
          second: $partner.other-group
          control: {status: 2xx, read-back: {status: 200, xpath: {"//mcpttgi:on-network-temporary": {present: true}}}}
      - user: get
        path: $control.alias
        control: {status: 200, xpath: {"//mcpttgi:on-network-temporary": {present: true}}}
      - user: get
        document: control-own
        control: {status: 200, xpath: {"//mcpttgi:on-network-regrouped": {present: true}}}

  nothing-is-formed:
    parameters: [requirement]
    steps:
      - user: get
        for-each: [{uri: $temporary.path}, {uri: $temporary.alias}]
        document: temporary
        path: $uri
        expect: {requirement: $requirement, status: 4xx}
      - user: get
        document: own
        control: accepted
        expect: {requirement: $requirement, xpath: {"//mcpttgi:on-network-regrouped": {present: false}}}

  # Clean-up. A group that is still regrouped could not be deleted.
  dissolve:
    optional: {document: temporary, id: $temporary.id, constituent: $own.alias}
    steps:
      - user: delete
        document: $document
      - use: remove-regrouped
        with: {at: $constituent, into: $id}
