# Forming a temporary group and tearing it down.
format: 1
requirements:
  - id: 24.481/6.3.14.3.1/accept
    level: must
    grade: I
    text: The GMS answers 200 to an authorised request to combine groups that are all free to be combined.
    reading: The server must route the target's partner.group_id to the simulated partner, or it has cause to refuse.
  - id: 24.481/6.3.14.3.1/creation-response
    level: must
    grade: I
    text: The 200 holds a GMOP creation response with the ETag of the temporary group's document.
  - id: 24.481/6.3.14.3.1/create
    level: must
    grade: I
    text: The temporary group's document is at the URI of the POST, and under its group ID.
  - id: 24.481/6.3.14.3.1/check
    level: must
    grade: I
    text: The GMS of each constituent gets a regroup check before it gets the notification.
  - id: 24.481/6.3.14.3.1/notify
    level: must
    grade: I
    text: Each constituent is regrouped, another provider's by a notification to its GMS.
  - id: 24.481/6.3.14.3.1/authorise
    level: must
    grade: I
    text: A sender who may not create the document gets 403, and nothing is formed.
  - id: 24.481/6.3.14.3.1/unique-id
    level: must
    grade: I
    text: A group ID that is taken, or is another provider's, gets 409 with a <uniqueness-failure> that offers an <alt-value>.
  - id: 24.481/6.3.14.3.1/all-agree
    level: must
    grade: I
    text: Unless the GMS of each constituent accepts both the check and the notification, the formation gets 403.
    reading: >-
      No source names the status after silence, so there any 4xx or 5xx passes. The scenarios with a silent partner are
      slow, and wait 3 minutes beyond timeouts.http.
  - id: 24.481/6.3.14.3.1/undo
    level: must
    grade: I
    text: A formation that fails leaves no temporary group, and no constituent regrouped.
  - id: 24.481/6.3.14.3.2/usable-request
    level: must
    grade: I
    text: A regroup check or notification that the GMS sends is a GMOP POST to the constituent's <on-network-regrouped>, and asserts the GMS's identity.
    reading: >-
      The clause binds the receiver, which acts on no other request and refuses one without a listed identity. What
      the sender must do is in 6.3.14.3.1, which we lack, so a request that a partner cannot use warns. That covers another method, URI or
      media type. The GMOP type may be today's or the older application/g.3gpp.GMOP+xml.
  - id: 24.481/6.3.14.3.2/subscribe-to-keys
    level: must
    text: After a regroup notification, the GMS subscribes to the GKTP document of the temporary group.
    reading: The server must route the target's partner.group_id to the simulated partner, and send it the resource list in clear.
  - id: 24.481/6.3.15.3.1/delete
    level: must
    grade: I
    text: The owner's DELETE of a temporary group gets 200, and the group is gone under both its URIs.
  - id: 24.481/6.3.15.3.1/release
    level: must
    grade: I
    text: Teardown removes each constituent's <on-network-regrouped>, another provider's by a DELETE that asserts the GMS's identity.
  - id: 24.481/6.3.15.3.1/authorise
    level: must
    grade: I
    text: A DELETE of a temporary group that is refused releases no constituent.
  - id: 24.481/A.2.3/regrouped-content
    level: should
    text: The check and the notification name the temporary group, who asked for it, and every constituent.
    reading: &example Only the annex's example shows this, and the annex is informative.
  - id: 24.481/A.2.3/temporary-keys
    level: should
    text: A temporary group has a GKTP document, whose <GKTPs> the GMS of a constituent is told of when it subscribes.
    reading: *example
  - id: 24.481/A.2.3/keys-subscription
    level: should
    text: The SUBSCRIBE for a temporary group's keys goes to the owning GMS's identity, asserts the sender's, and asks for <GKTPs> on behalf of the constituent.
    reading: *example
  - id: 24.481/A.2.3/accept-keys
    level: should
    text: The GMS of a constituent answers 200 to the NOTIFY with the temporary group's keys.
    reading: *example
  - id: 24.481/A.2.3/constituent-keys
    level: should
    text: The GMS of a constituent updates that group's GKTP document when it learns the temporary group's keys.
    exclusion: not-covered
    excluded: A text that we lack says what is written there, and a GMS may ignore keys that were not encrypted for it.
    reading: The annex's NOTIFY with GKTPs is not well-formed, so nothing is compared with it.
