format: 1
id: client/sip/request-syntax
title: Every SIP request is well-formed
every: client-request
expect: {requirement: rfc3261/7/client-syntax, holds: well-formed}
