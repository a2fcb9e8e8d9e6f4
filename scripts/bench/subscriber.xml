<?xml version="1.0" encoding="UTF-8"?>
<!-- SUBSCRIBE, 200, NOTIFY, 200. SIPp is strict about order, so NOTIFY-before-200 has a branch of its own. -->
<scenario name="xcap-diff subscriber">
  <send retrans="500" start_rtd="1"><![CDATA[
    SUBSCRIBE sip:cms[call_number]@example.com SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:u[call_number]@example.com>;tag=[pid]x[call_number]
    To: <sip:cms[call_number]@example.com>
    Call-ID: [call_id]
    CSeq: 1 SUBSCRIBE
    Contact: <sip:u[call_number]@[local_ip]:[local_port];transport=[transport]>
    Event: xcap-diff
    Expires: 3600
    Accept: application/xcap-diff+xml
    Content-Type: application/resource-lists+xml
    Content-Length: [len]

    <resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list><entry uri="org.3gpp.mcptt.service-config/global/service-config.xml"/></list></resource-lists>
  ]]></send>
  <recv response="100" optional="true"/>
  <recv request="NOTIFY" optional="true" next="early">
    <action>
      <ereg regexp="Via:[[:print:]]*([[:cntrl:]]+Via:[[:print:]]*)*" search_in="msg" assign_to="via"/>
      <ereg regexp=".*" search_in="hdr" header="From:" assign_to="from"/>
      <ereg regexp=".*" search_in="hdr" header="To:" assign_to="to"/>
      <ereg regexp=".*" search_in="hdr" header="CSeq:" assign_to="cseq"/>
    </action>
  </recv>
  <recv response="200" timeout="5000"/>
  <recv request="NOTIFY" timeout="5000" rtd="1">
    <action><ereg regexp="xcap-diff" search_in="hdr" header="Event:" check_it="true" assign_to="ev"/></action>
  </recv>
  <send next="done"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>
  <!-- SIPp sends nothing while the SUBSCRIBE is being retransmitted, so an early NOTIFY is answered after the 200. -->
  <label id="early"/>
  <recv response="200" timeout="5000" rtd="1"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [$via]
    From:[$from]
    To:[$to]
    Call-ID: [call_id]
    CSeq:[$cseq]
    Content-Length: 0

  ]]></send>
  <label id="done"/>
  <nop/>
  <Reference variables="ev"/>
</scenario>
