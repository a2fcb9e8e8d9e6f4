format: 1
id: $server/standing/diff-$name
title: $title
labels: [$server]
every: diff
exercised-by: $by
cases:
  - {server: cms, by: &cms cms/diff/burst/xcap-patching, name: relative-sel, rule: relative-sels, title: &relative-sel Every sel is a relative path}
  - {server: gms, by: &gms gms/subscription/event-id, name: relative-sel, rule: relative-sels, title: *relative-sel}
  - {server: cms, by: *cms, name: etag-forms, rule: etag-forms, title: &etag-forms Every <document> has the entity tags that its content calls for}
  - {server: gms, by: *gms, name: etag-forms, rule: etag-forms, title: *etag-forms}
  - {server: cms, by: *cms, name: schema-valid, rule: diff-schema, title: &schema-valid Every <document> holds only what the schema allows}
  - {server: gms, by: *gms, name: schema-valid, rule: diff-schema, title: *schema-valid}
expect:
  requirement: rfc5874/3/$name
  when: {holds: diff-document, xpath: {'/xd:xcap-diff/xd:*': {present: true}}}
  holds: $rule
