# Identity hiding at the subscription proxy. TS 24.484 says that it shall be done, and leaves the way to TS 24.379 and TS 33.180.
format: 1
requirements:
  - id: 24.484/6.3.13.3.2.2/decrypt-info
    level: must
    grade: I
    text: The subscription proxy decrypts an encrypted mcptt-info body with the CSK of the SUBSCRIBE.
    reading: &form >-
      The duty is in the text, but the form of what we send is second-hand. A server that does not take it may follow another
      reading; the target's protection section has the settings that are known to differ.
  - id: 24.484/6.3.13.3.2.2/decrypt-list
    level: must
    grade: I
    text: The subscription proxy decrypts an encrypted resource list with the CSK of the SUBSCRIBE.
    reading: >-
      The duty is in the text, but the form of what we send is second-hand. A server that does not take it may follow
      another reading; the target's protection section has the settings that are known to differ. The text has the CMS
      look for <EncryptedData> in the list, while implementations encrypt the uri attributes. We follow the text, unless
      the target sets resource_list.
  - id: 24.484/6.3.13.3.2.2/decrypt-new-list
    level: must
    grade: I
    text: The subscription proxy decrypts the resource list of a re-SUBSCRIBE with the CSK of the initial SUBSCRIBE.
    reading: *form
  - id: 24.484/6.3.13.3.2.2/protect-notify
    level: must
    text: If the initial SUBSCRIBE brought a CSK, each NOTIFY is protected for confidentiality and integrity.
    reading: >-
      Only what no form of protection allows is a failure: a body that shows the MCPTT ID or a document's URI, or has no XML signature
      at all. A NOTIFY without a body has nothing to protect. The server must be set up with both kinds of protection on.
  - id: 24.484/6.3.13.3.2.2/notify-encryption
    level: must
    grade: I
    text: The URIs and the content in such a NOTIFY decrypt with the subscription's CSK.
    reading: >-
      The text does not say what is encrypted in a diff. Either the sel attributes or whole elements may be, as long as
      no identity shows.
  - id: 24.484/6.3.13.3.2.2/notify-signature
    level: must
    grade: I
    text: The signature of such a NOTIFY covers its diff, and verifies with the subscription's CSK.
    reading: A signed NOTIFY has two parts, so our SUBSCRIBE also accepts multipart/mixed and the signature's media type.
  - id: 24.484/6.3.13.3.2.2/undecryptable
    level: must
    grade: I
    text: A SUBSCRIBE whose bodies cannot be decrypted is refused.
    reading: Any 4xx will do. State that follows one is a breach of token-identity, since the server cannot have read the token.
  - id: 24.484/6.3.13.3.2.2/csk-recipient
    level: must
    grade: I
    text: A SUBSCRIBE whose CSK is encrypted to another server is refused.
  - id: 24.484/6.3.13.3.2.2/csk-signature
    level: must
    grade: I
    text: A SUBSCRIBE whose MIKEY message has a bad ECCSI signature is refused.
  - id: 24.484/6.3.13.3.2.2/request-signature
    level: must
    grade: I
    text: A SUBSCRIBE with a body that was altered after it was signed is refused.
