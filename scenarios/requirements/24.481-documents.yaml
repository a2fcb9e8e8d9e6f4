# TS 24.481: creating a group document, and finding it by its group ID.
format: 1
requirements:
  - id: 24.481/6.3.2.3/create
    level: must
    text: A PUT of a group document to the sender's own tree creates the group.
  - id: 24.481/A.2.3/by-group-id
    level: should
    text: A group document is also served at global/byGroupID, under its group ID and as it stands in the users tree.
    reading: Only the informative annex shows this address in the text that we have, so a breach warns.
  - id: 24.481/A.2.3/no-other-group
    level: must
    text: No group is served under a group ID that was never created, or whose document was deleted.
    reading: The duty is that of RFC 4825 8.3 for an absent document. 404 and 410 pass, and so does 403, which hides whether the group exists.
