# TS 24.481: who may read and change a group, and regrouping at the GMS that owns a constituent.
format: 1
requirements:
  - id: 24.481/6.2.5.1/http-server
    level: must
    text: An HTTP request that names no sender is refused.
    reading: &by-reference The clause leaves the details to annex A of TS 24.382. Both 401 and 403 pass.
  - id: 24.481/6.2.5.1/http-client
    level: must
    text: The GMS sends HTTP requests as the HTTP client of a network entity.
    exclusion: not-covered
    excluded: That is defined in annex A of TS 24.382, which is not among the sources of this catalogue. The asserted identity is checked under 6.3.14.3.2.
  - id: 24.481/6.2.5.1/own-identity
    level: must
    text: The GMS is configured with its own public service identity for accessing documents.
    exclusion: not-observable
    excluded: This is configuration. The target states the identity, and the subscriptions that are sent to it show its effect.
  - id: 24.481/6.2.5.1/gms-list
    level: must
    text: The GMS is configured with a list of authorised GMSs, which holds itself and its partners.
    exclusion: not-observable
    excluded: This is configuration. Its effect is checked under 6.3.14.3.2 and 6.3.15.3.2, with a listed and an unlisted GMS.
  - id: 24.481/6.2.5.1/server-list
    level: must
    text: A server that is not on the list of authorised MCPTT servers is not served as one.
  - id: 24.481/6.2.5.x/authenticated-identity
    level: must
    text: Authorisation rests on the sender's authenticated identity, so a forged, unsigned or expired access token gives no rights.
    reading: *by-reference

  - id: 24.481/7.2.12.1/oma-policies
    level: must
    text: The authorisation policies of OMA's group specification apply.
    exclusion: not-covered
    excluded: They are defined in OMA-TS-XDM_Group, which is not among the sources of this catalogue.
  - id: 24.481/7.2.12.1/read-group-element
    level: must
    text: Any authenticated identity may read the <group> element.
    exclusion: not-observable
    excluded: XCAP fetches an element only with its content, which other rules protect, so a refusal is legal. That nothing leaks through it is checked.
  - id: 24.481/7.2.12.1/member-reads-settings
    level: must
    text: A member may read what <list-service> holds beside the member list.
  - id: 24.481/7.2.12.1/settings-for-members
    level: must
    text: The content of <list-service> is not shown to a user who is no member.
    reading: &no-leak The clause names no status. Any 4xx passes, and so does an answer with the forbidden part left out.
  - id: 24.481/7.2.12.1/member-reads-list
    level: must
    text: A member may read the member list if a rule that applies to it, or has no conditions, has <on-network-allow-getting-member-list>.
  - id: 24.481/7.2.12.1/list-for-members
    level: must
    text: The member list is not shown to anyone who is no member, whatever the rules say.
    reading: *no-leak
  - id: 24.481/7.2.12.1/list-needs-rule
    level: must
    text: The member list is not shown to a member unless a rule that applies to it has <on-network-allow-getting-member-list>.
    reading: *no-leak
  - id: 24.481/7.2.12.1/own-entry
    level: must
    text: A member may read its own entry, even without the right to the member list.
  - id: 24.481/7.2.12.1/server-reads
    level: must
    text: A listed MCPTT server may read the whole group document.
  - id: 24.481/7.2.12.1/owner-manages
    level: must
    text: The user in whose tree a group document lies may create, read, modify and delete it, member or not.
  - id: 24.481/7.2.12.1/others-by-policy
    level: must
    text: Nobody else creates, modifies or deletes a group document, unless the provider's policy allows it.
    reading: The target's write key stands for that policy. Any 4xx passes.
  - id: 24.481/7.2.12.1/temporary-is-fixed
    level: must
    text: Nobody creates, modifies or deletes <on-network-temporary> in an existing group document.
    reading: &no-change The clause names no status. Any 4xx passes, and a forbidden change that takes effect fails.
  - id: 24.481/7.2.12.1/regrouped-group-stays
    level: must
    text: Nobody deletes a group document that has an <on-network-regrouped>.
    reading: *no-change
  - id: 24.481/7.2.12.1/gms-creates-regrouped
    level: must
    text: A listed GMS may create <on-network-regrouped> in an existing group document.
    reading: The check is an XCAP PUT. A 403 fails. Another 4xx only warns, since the procedures use a POST.
  - id: 24.481/7.2.12.1/regrouped-by-gms-only
    level: must
    text: Whoever is neither a listed GMS nor allowed to write the document does not create <on-network-regrouped>.
    reading: *no-change
  - id: 24.481/7.2.12.1/regrouped-not-by-owner
    level: must
    conflict: true
    text: The owner does not create or remove <on-network-regrouped> by a PUT.
    reading: >-
      The clause gives that right to listed GMSs, and 6.3.15.3.2 denies the owner a DELETE. Yet the owner may modify
      whatever is not expressly precluded. So accepting the owner's PUT only warns.

  - id: 24.481/7.7.12/not-over-xcap
    level: must
    text: A GKTP document is neither read nor written over XCAP, by anyone.
    reading: Any 4xx passes. The document cannot be read back over XCAP, so a write is judged by its status.

  - id: 24.481/6.3.14.3.2/check-accepted
    level: must
    text: A listed GMS's regroup check of a group that can be regrouped gets 200.
  - id: 24.481/6.3.14.3.2/check-changes-nothing
    level: must
    text: A regroup check leaves the group document as it is.
    reading: Only the notification has a step that places the element. After a check that placed it, the notification would get 403.
  - id: 24.481/6.3.14.3.2/notification-accepted
    level: must
    text: A listed GMS's regroup notification for a group that can be regrouped gets 200.
  - id: 24.481/6.3.14.3.2/notification-places
    level: must
    text: A regroup notification places its <on-network-regrouped> where the Request-URI points.
    reading: >-
      The examples put <protect-media> and its siblings both inside and outside <on-network-regrouped>. We send them
      inside, and accept them in either place.
  - id: 24.481/6.3.14.3.2/already-regrouped
    level: must
    text: A regroup check or notification for an <on-network-regrouped> that exists gets 403.
  - id: 24.481/6.3.14.3.2/temporary-group
    level: must
    text: A regroup check or notification for a temporary group gets 403.
  - id: 24.481/6.3.14.3.2/unlisted-gms
    level: must
    text: A regroup check or notification that does not assert a listed GMS gets 403.
  - id: 24.481/6.3.14.3.2/unacceptable-body
    level: must
    text: A regroup check or notification whose body is not acceptable gets 403.
    reading: The clause does not say what is acceptable. Only bodies that cannot be acted on are sent, and another 4xx only warns.

  - id: 24.481/6.3.15.3.2/remove
    level: must
    text: A listed GMS's DELETE of an <on-network-regrouped> removes that element, and leaves the group.
  - id: 24.481/6.3.15.3.2/absent-element
    level: must
    text: A DELETE of an <on-network-regrouped> that the group does not have gets 404, and removes no other.
    reading: The clause refers to OMA's DELETE handling, which builds on RFC 4825 8.4. Another 4xx only warns.
  - id: 24.481/6.3.15.3.2/absent-document
    level: must
    text: A DELETE of an <on-network-regrouped> of a group that does not exist is refused.
    reading: The condition speaks of an existing element in a document that does not exist, so both 403 and 404 pass.
  - id: 24.481/6.3.15.3.2/unlisted-gms
    level: must
    text: A DELETE of an <on-network-regrouped> that does not assert a listed GMS gets 403.
