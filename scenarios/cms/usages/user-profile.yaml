format: 1
id: cms/user-profile/xui/$service
title: An $service profile that names another user is refused
labels: [cms, constraints]
document: ${service}-user-profile
cases: [{service: mcptt, clause: 8.3.2.6}, {service: mcvideo, clause: 9.3.2.6}, {service: mcdata, clause: 10.3.2.6}]
steps:
  - use: store-sample
  - use: refuse
    with:
      requirement: 24.484/$clause/xui
      set: {"@XUI-URI": $other-user.id}
      phrase-requirement: 24.484/$clause/phrase
      phrase: Wrong User Profile URI
---
format: 1
id: cms/user-profile/range/$element
title: The <$element> of a profile is 0 to 255
labels: [cms, constraints]
document: mcptt-user-profile
cases: [{element: Priority}, {element: RelativePresentationPriority}]
steps:
  - use: store-sample
  - for-each: [{value: 0}, {value: 255}]
    use: accept
    with: {requirement: 24.484/8.3.2.6/priority-range, set: {//$element: $value}}
  - for-each: [{value: -1}, {value: 256}]
    use: refuse
    with:
      requirement: 24.484/8.3.2.6/priority-range
      set: {//$element: $value}
      phrase-requirement: 24.484/8.3.2.6/phrase
      phrase: Priority value out of range
---
format: 1
id: cms/user-profile/discovery-group-id
title: A discovery group ID has 3 octets
labels: [cms, constraints]
document: mcptt-user-profile
steps:
  - use: store-sample
  - use: accept
    with: {requirement: 24.484/8.3.2.6/discovery-group-id, set: {//DiscoveryGroupID: A1B2C3}}
  - for-each: [{value: A1B2}, {value: A1B2C3D4}]
    use: refuse
    with:
      requirement: 24.484/8.3.2.6/discovery-group-id
      set: {//DiscoveryGroupID: $value}
      phrase-requirement: 24.484/8.3.2.6/phrase
      phrase: Invalid Discovery Group ID
---
format: 1
id: cms/user-profile/user-info-id/$name
title: The user info ID of $whom has 6 octets
labels: [cms, constraints]
document: mcptt-user-profile
cases:
  - {name: own, whom: the user, parent: OffNetwork}
  - {name: contact, whom: a contact, parent: //PrivateCallProSeUser}
steps:
  - use: store-sample
  - use: accept
    with: {requirement: 24.484/8.3.2.6/user-info-id, set: {$parent/User-Info-ID: A1B2C3D4E5F6}}
  - for-each: [{value: A1B2C3D4E5}, {value: A1B2C3D4E5F6A7}]
    use: refuse
    with:
      requirement: 24.484/8.3.2.6/user-info-id
      set: {$parent/User-Info-ID: $value}
      phrase-requirement: 24.484/8.3.2.6/phrase
      phrase: Invalid User Info ID
---
format: 1
id: cms/user-profile/pre-selected
title: Only one profile of a user is pre-selected
labels: [cms, constraints]
document: mcptt-user-profile
steps:
  - {writer: put, says: a pre-selected profile, set: {Pre-selected-indication: ""}, control: accepted}
  - writer: put
    says: a second profile
    path: &second ${document.folder}mcptt-user-profile-77.xml
    set: {"@user-profile-index": 77}
    control: accepted
  - writer: put
    path: *second
    set: {"@user-profile-index": 77, Pre-selected-indication: ""}
    expect: {requirement: 24.484/8.3.2.6/pre-selected, status: 409, xcap-error: constraint-failure}
---
format: 1
id: cms/user-profile/required/mcdata
title: An mcdata profile without a mandatory part is refused
labels: [cms, constraints]
document: mcdata-user-profile
steps:
  - use: store-sample
  - for-each: [{path: "@XUI-URI"}, {path: "@user-profile-index"}, {path: Status}, {path: Common}, {path: Common/@index}, {path: Common/UserAlias}]
    use: refuse-with-409
    with: {requirement: 24.484/10.3/required, remove: $path}
