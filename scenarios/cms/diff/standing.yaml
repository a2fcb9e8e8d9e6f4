format: 1
id: cms/standing/diff-$name
title: $title
labels: [cms]
every: diff
exercised-by: cms/diff/burst/xcap-patching
cases:
  - {name: relative-sel, rule: relative-sels, title: Every sel is a relative path}
  - {name: etag-forms, rule: etag-forms, title: Every <document> has the entity tags that its content calls for}
  - {name: schema-valid, rule: diff-schema, title: Every <document> holds only what the schema allows}
expect:
  requirement: rfc5874/3/$name
  when: {holds: diff-document, xpath: {'/xd:xcap-diff/xd:*': {present: true}}}
  holds: $rule
