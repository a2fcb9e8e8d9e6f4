<?xml version="1.0" encoding="UTF-8"?>
<!-- The client of ../clients.md:
     sipp -sf client.xml -m 1 -i 127.0.0.1 -key token "$TOKEN" 127.0.0.1:5060 -->
<scenario name="MCPTT client">
  <send retrans="500"><![CDATA[
REGISTER sip:example.com SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
Max-Forwards: 70
From: <sip:user1@example.com>;tag=1
To: <sip:user1@example.com>
Call-ID: register///[call_id]
CSeq: 1 REGISTER
Contact: <sip:user1@[local_ip]:[local_port]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
Expires: 600000
Content-Length: 0

]]></send>
  <recv response="200"/>
  <send retrans="500"><![CDATA[
SUBSCRIBE sip:subscription-proxy@cms.example.com SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
Max-Forwards: 70
From: <sip:user1@example.com>;tag=2
To: <sip:subscription-proxy@cms.example.com>
Call-ID: [call_id]
CSeq: 1 SUBSCRIBE
Contact: <sip:user1@[local_ip]:[local_port]>;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
P-Preferred-Identity: <sip:user1@example.com>
P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
Event: xcap-diff
Accept: application/xcap-diff+xml
Expires: 3600
Content-Type: multipart/mixed;boundary=part
Content-Length: [len]

--part
Content-Type: application/vnd.3gpp.mcptt-info+xml

<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
<mcptt-access-token type="Normal"><mcpttString>[token]</mcpttString></mcptt-access-token>
</mcptt-Params></mcpttinfo>
--part
Content-Type: application/resource-lists+xml

<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list>
<entry uri="org.3gpp.mcptt.user-profile/users/sip:user1@example.com/mcptt-user-profile-1.xml"/>
</list></resource-lists>
--part--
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
Contact: <sip:user1@[local_ip]:[local_port]>
Content-Length: 0

]]></send>
</scenario>
