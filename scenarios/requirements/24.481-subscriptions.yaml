# The subscription procedures of a GMS, and who may subscribe to what.
format: 1
requirements:
  - id: 24.481/6.3.13.3.1/proxy-identity
    level: must
    text: The GMS has a public service identity for its subscription proxy.
    reading: It is broken by an answer that says that the target's proxy_psi names nobody.

  - id: 24.481/6.3.13.3.2.2/notifier
    level: must
    text: The subscription proxy tells an authorised GMC of a group document and of its changes, under the URI that the GMC listed.
    reading: >-
      Our text has older spellings for the MCPTT info body. We send <mcpttinfo> and <mcptt-access-token>, as
      application/vnd.3gpp.mcptt-info+xml.
  - id: 24.481/6.3.13.3.2.2/token-identity
    level: must
    text: The identity of a GMC is the MCPTT ID in its access token.
    reading: A token that is forged, expired or absent names nobody. The text gives no status for that, so only state is a failure.
  - id: 24.481/6.3.13.3.2.2/forbidden
    level: must
    text: The subscription proxy answers 403 to a GMC that may subscribe to none of the listed resources.
  - id: 24.481/6.3.13.3.2.2/mixed-list
    level: must
    text: A GMC's list that mixes allowed and forbidden resources reveals nothing of the forbidden ones.
    reading: &any '"Any resource" can mean none or at least one, so 403 passes, and so does 200 with the forbidden entries left out.'
  - id: 24.481/6.3.13.3.2.2/resubscribe
    level: must
    text: After a GMC's re-SUBSCRIBE with a new list, the subscription proxy tells of that list.
  - id: 24.481/6.3.13.3.2.2/resubscribe-forbidden
    level: must
    text: A GMC's re-SUBSCRIBE reveals nothing to which it may not subscribe.
    reading: The procedure has no 403 step here, but RFC 5875 4.7 and the policy still hold. Both 403 and leaving the entry out pass.
  - id: 24.481/6.3.13.3.2.2/subscribe-at-owner
    level: must
    text: For another provider's group document or GKTP element in a GMC's list, the GMS subscribes at that provider's GMS.
  - id: 24.481/6.3.13.3.2.2/resubscribe-at-owner
    level: must
    text: The GMS does so too for a resource that a re-SUBSCRIBE adds.
  - id: 24.481/6.3.13.3.2.2/subscribe-once
    level: should
    text: A re-SUBSCRIBE opens no second subscription at the owner for a resource that has one.
    reading: The text asks for a subscription only where there is none. It does not forbid another, so that only warns.
  - id: 24.481/6.3.13.3.2.2/usable-subscription
    level: should
    text: That SUBSCRIBE goes to the owning GMS's identity, asserts the sender's, and names the user as <mcptt-calling-user-id>.
    reading: We lack 6.3.13.3.2.4, which defines the request. This is what the owner needs by 6.3.13.3.3, so it only warns.
  - id: 24.481/6.3.13.3.2.2/interwork
    level: must
    text: The GMC's NOTIFYs tell of another provider's resource what that provider's NOTIFYs told.

  - id: 24.481/6.3.13.3.2.2/decrypt-info
    level: must
    grade: I
    text: The GMS decrypts an encrypted mcptt-info body with the CSK of the SUBSCRIBE.
    reading: &form The duty is in the text, but the form of what we send is second-hand.
  - id: 24.481/6.3.13.3.2.2/decrypt-list
    level: must
    grade: I
    text: The GMS decrypts an encrypted resource list with the CSK of the SUBSCRIBE.
    reading: *form
  - id: 24.481/6.3.13.3.2.2/decrypt-new-list
    level: must
    grade: I
    text: The GMS decrypts the resource list of a re-SUBSCRIBE with the CSK of the initial SUBSCRIBE.
    reading: *form
  - id: 24.481/6.3.13.3.2.2/protect-notify
    level: must
    text: If the initial SUBSCRIBE brought a CSK, the GMS protects each NOTIFY for confidentiality and integrity.
    reading: Only what no form of protection allows is a failure, which is a body that shows an ID or a URI, or has no XML signature.
  - id: 24.481/6.3.13.3.2.2/notify-encryption
    level: must
    grade: I
    text: The URIs and the content in a GMS's protected NOTIFY decrypt with the subscription's CSK.
  - id: 24.481/6.3.13.3.2.2/notify-signature
    level: must
    grade: I
    text: The signature of a GMS's protected NOTIFY covers its diff, and verifies with the subscription's CSK.

  - id: 24.481/6.3.13.3.2.3/notifier
    level: must
    text: The subscription proxy tells a listed MCPTT server of the resources in its latest list, and of their changes.
  - id: 24.481/6.3.13.3.2.3/resubscribe-identity
    level: must
    text: The identity of an MCPTT server's re-SUBSCRIBE is that in its P-Asserted-Identity.
  - id: 24.481/6.3.13.3.2.3/resubscribe-forbidden
    level: must
    text: Such a re-SUBSCRIBE gets 403 if that identity may subscribe to none of the listed resources.

  - id: 24.481/6.3.13.3.3/notifier
    level: must
    text: At its identity for accessing documents, the GMS tells a listed GMS of what it may have, and of the changes.
  - id: 24.481/6.3.13.3.3/unlisted-gms
    level: must
    text: A sender that is not on the authorised GMS list gets no state there, whichever user it names.
    reading: The list is an entry condition with no named outcome, so only state is a failure.
  - id: 24.481/6.3.13.3.3/calling-user
    level: must
    text: A listed GMS that names a calling user has that user's rights.
    reading: *any
  - id: 24.481/6.3.13.3.3/calling-user-forbidden
    level: must
    text: It gets 403 if that user may subscribe to none of the listed resources.
  - id: 24.481/6.3.13.3.3/calling-group-forbidden
    level: must
    text: A listed GMS that names a calling group gets 403 if it may subscribe to none of the listed resources on that group's behalf.
    reading: The text and the example name the calling group differently. We send <mcptt-calling-group-id>, as the schema has it.
  - id: 24.481/6.3.13.3.3/other-temporary-group
    level: must
    text: On behalf of a constituent of one temporary group, a listed GMS gets 403 for what does not belong to that temporary group.

  - id: 24.481/7.2.12.1/subscribe-member
    level: must
    text: A member may subscribe to a group's document, and a user who is neither member nor owner may not.
  - id: 24.481/7.2.12.1/subscribe-server
    level: must
    text: A listed MCPTT server may subscribe to a group's document, and an unlisted one may not.
  - id: 24.481/7.2.12.1/subscribe-gms
    level: must
    text: A listed GMS may subscribe to a group's document on behalf of a constituent of that group, and of no other group.
  - id: 24.481/7.2.12.1/member-list-in-notify
    level: must
    text: A member who may not read the member list does not get it in a NOTIFY, as an element or as a patch.
    reading: A refusal passes, and so does a NOTIFY that leaves the others' entries out.

  - id: 24.481/7.7.12/subscribe-member
    level: must
    text: A member of a group may subscribe to its <GKTPs>, and another user may not.
    reading: &keyless The text does not say when a group gets its keys. If nobody is told of any, the check is inconclusive.
  - id: 24.481/7.7.12/subscribe-server
    level: must
    text: A listed MCPTT server may subscribe to a group's <MKFC-GKTPs>, and an unlisted one may not.
    reading: *keyless
  - id: 24.481/7.7.12/no-gmk-for-server
    level: must
    text: An MCPTT server gets no GMK.
    reading: A refusal passes, and so does a NOTIFY that leaves the GMKs out.
  - id: 24.481/7.7.12/subscribe-gms
    level: must
    text: A listed GMS may subscribe to a group's <GKTPs> on behalf of a constituent of that group, and of no other group.
