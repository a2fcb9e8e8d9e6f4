# XCAP.
format: 1
requirements:
  - id: rfc4825/5.7/default-policy
    level: must
    text: By default a user reads and writes its home tree, all read the global tree, and only trusted users write there.
    exclusion: no-duty
    excluded: TS 24.484 6.2.4.1 and 6.3.1.2 replace the default policy. The target says who may read and write, and that is checked.
  - id: rfc4825/6.2/trees
    level: must
    text: A document is served only below "users" or "global".
    reading: No status is named, so any 4xx passes. A 5xx warns.
  - id: rfc4825/6.2/encoded-xui
    level: must
    text: A percent-encoded XUI names the same user as its plain form.
  - id: rfc4825/8/unknown-auid
    level: must
    text: A request under an AUID that the server does not know gets 404.
    reading: TS 24.484 8.4.2.6 names 409 with <constraint-failure> for a wrong AUID, so that passes too.
  - id: rfc4825/8/unknown-xui
    level: must
    text: A request for a user that the server does not know gets 404.
    reading: The RFC puts this ahead of authentication and authorisation, so 403 fails. The URI differs from a served one in its XUI alone.
  - id: rfc4825/8/digest
    level: must
    text: The server implements HTTP Digest, and should challenge a request without credentials.
    exclusion: no-duty
    excluded: TS 24.484 6.2.4.1 replaces Digest by access tokens and asserted identities.
  - id: rfc4825/8.1/post
    level: should
    text: A POST gets 405.
  - id: rfc4825/8.2.1/absent-directory
    level: must
    text: A PUT of a document into a directory that does not exist gets 409.
    reading: 403 passes too, since authorisation comes first.
  - id: rfc4825/8.2.1/absent-directory-report
    level: should
    text: The 409 for a directory that does not exist reports <no-parent>.
  - id: rfc4825/8.2.2/well-formed
    level: must
    text: A PUT of a document that is not well-formed gets 409.
  - id: rfc4825/8.2.2/well-formed-report
    level: should
    text: The 409 for a document that is not well-formed reports <not-well-formed>.
  - id: rfc4825/8.2.2/document-encoding
    level: must
    text: A PUT of a document that is not in UTF-8 gets 409.
  - id: rfc4825/8.2.2/document-encoding-report
    level: should
    text: The 409 for a document that is not in UTF-8 reports <not-utf-8>.
  - id: rfc4825/8.2.2/document-type
    level: must
    text: A PUT of a document with another media type than its usage's gets 415.
  - id: rfc4825/8.2.2/type-parameter
    level: must
    text: A charset parameter does not make the media type another one.
  - id: rfc4825/8.2.2/xml-forms
    level: must
    text: Well-formed XML in UTF-8 is accepted and understood, however it is spelt.
    reading: That covers a byte-order mark, no declaration, single quotes, prefixes, character references and CDATA sections.
  - id: rfc4825/8.2.4/characters
    level: must
    text: Text that is stored is served again as the same characters, whether they are beyond ASCII or need escaping.
  - id: rfc4825/8.2.4/identical
    level: must
    text: A PUT of the content that is stored already succeeds, and leaves it as it is.
    reading: The ETag may stay or change.
  - id: rfc4825/6/encoded-selector
    level: must
    text: A node selector and its query are percent-decoded before they are evaluated.
  - id: rfc4825/12/lists-usages
    level: should
    text: The capabilities list the AUID and the namespace of each usage that the server serves.
    reading: The RFC describes the document so, without a MUST.
  - id: rfc4825/8.2.5/refusal-changes-nothing
    level: must
    text: A write that is refused leaves the document as it was.
    reading: The harness reads the document back after every write, and checks this whenever the answer was no 2xx.
  - id: rfc4825/8.2.5/schema
    level: must
    text: A write whose result breaks the schema, or has an undefined name in the usage's namespace, gets 409.
  - id: rfc4825/8.2.5/schema-report
    level: should
    text: The 409 for a document that breaks the schema reports <schema-validation-error>.
  - id: rfc4825/8.2.5/unknown-namespace
    level: must
    text: Elements and attributes of an unknown namespace are accepted where the schema has room for them.
  - id: rfc4825/8.2.5/uniqueness
    level: must
    text: A PUT that breaks a uniqueness constraint gets 409.
  - id: rfc4825/8.2.5/uniqueness-report
    level: should
    text: The 409 for a broken uniqueness constraint reports <uniqueness-failure>.
  - id: rfc4825/8.2.5/alt-value
    level: should
    text: A value that a <uniqueness-failure> suggests is itself unique.
    reading: Suggesting one is optional; the check is made only if the server does.
  - id: rfc4825/8.2.5/constraint
    level: must
    text: A PUT that breaks a usage's rule beyond the schema gets 409, and should get <constraint-failure>.
    exclusion: no-duty
    excluded: TS 24.484 8.4.2.6 replaces it by a stricter rule for each constraint, and those are checked.
  - id: rfc4825/8.2.7/success-status
    level: must
    text: A request that succeeds gets 200, or 201 if it is a PUT that creates something.
    reading: The RFC never gives 204.
  - id: rfc4825/8.2.7/document-created
    level: must
    text: A PUT that creates a document gets 201.
  - id: rfc4825/8.2.7/document-replaced
    level: must
    text: A PUT that replaces a document does not get 201.
  - id: rfc4825/8.2.7/empty-200
    level: must
    text: A 200 to a PUT has no body.
  - id: rfc4825/8.2.7/interdependencies
    level: must
    text: Once a document is written, the URIs of its nodes show the new content.
  - id: rfc4825/8.3/media-type
    level: must
    text: A document is served with the media type of its application usage.
  - id: rfc4825/8.3/absent-document
    level: must
    text: A GET of a document that does not exist gets 404.
    reading: 403 passes too, since authorisation comes first.
  - id: rfc4825/8.4/absent-document
    level: must
    text: A DELETE of a document that does not exist gets 404.
  - id: rfc4825/8.5/etag-present
    level: must
    text: Every successful GET and PUT is answered with an ETag.
  - id: rfc4825/8.5/new-etag
    level: must
    text: A document whose content changes gets another ETag.
    reading: An earlier tag may come back with the earlier content.
  - id: rfc4825/8.5/etag-of-write
    level: must
    text: The ETag in the answer to a write is the one that the document is then served with.
  - id: rfc4825/9/no-cache
    level: should
    text: A document that can change is served with a no-cache directive.
    reading: no-store, max-age=0 and a Pragma of no-cache pass too.
  - id: rfc4825/11/error-report
    level: must
    text: The body of a 409 is an application/xcap-error+xml document with exactly one error element.
  - id: rfc4825/11.1/encoded-uris
    level: must
    text: The URIs in an error report, in <ancestor> and in the field of <exists>, are percent-encoded.
  - id: rfc4825/12/served
    level: must
    text: The server serves its capabilities at xcap-caps/global/index.
  - id: rfc4825/12/lists-itself
    level: must
    text: The capabilities list the AUID and the namespace of xcap-caps.
  - id: rfc4825/12.2/structure
    level: must
    text: The capabilities are an <xcap-caps> with <auids>, any <extensions>, and <namespaces>, in that order.
  - id: rfc4825/12.4/media-type
    level: must
    text: The capabilities are served as application/xcap-caps+xml.
  - id: rfc4825/12.7/global-only
    level: must
    text: There are no capabilities in a user's tree.
    reading: 403 passes too, since authorisation comes first.
  - id: rfc4825/12.9/read-only
    level: must
    text: An ordinary user cannot write the capabilities.
    reading: No status is named, so any 4xx passes. The PUT repeats what was served, and so changes nothing.
  - id: rfc4825/14/no-cleartext-basic
    level: must
    text: Basic authentication is not used without TLS.
