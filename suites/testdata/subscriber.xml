<?xml version="1.0"?>
<scenario name="subscriber">
  <send retrans="500"><![CDATA[
SUBSCRIBE sip:alice@example.com SIP/2.0
Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:alice@example.com>;tag=[pid]-[call_number]
To: <sip:alice@example.com>
Call-ID: [call_id]
CSeq: 1 SUBSCRIBE
Contact: <sip:alice@[local_ip]:[local_port];gr=1>
Event: xcap-diff
Accept: application/xcap-diff+xml
Expires: 600
Content-Type: application/resource-lists+xml
Content-Length: [len]

<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list><entry uri="resource-lists/users/sip:alice@example.com/index"/></list></resource-lists>
  ]]></send>
  <recv response="200"/>
  <recv request="NOTIFY"/>
  <send><![CDATA[
SIP/2.0 200 OK
[last_Via:]
[last_From:]
[last_To:]
[last_Call-ID:]
[last_CSeq:]
Content-Length: 0

  ]]></send>
</scenario>
