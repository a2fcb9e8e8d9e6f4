<?xml version="1.0" encoding="UTF-8"?>
<scenario name="notifier that sends NOTIFY before its 200">
  <recv request="SUBSCRIBE">
    <action>
      <ereg regexp="sip:[^>]*" search_in="hdr" header="Contact:" assign_to="target"/>
      <ereg regexp=".*" search_in="hdr" header="From:" assign_to="from"/>
      <ereg regexp=".*" search_in="hdr" header="To:" assign_to="to"/>
      <ereg regexp=".*" search_in="hdr" header="Via:" assign_to="via"/>
      <ereg regexp=".*" search_in="hdr" header="Record-Route:" assign_to="route"/>
    </action>
  </recv>
  <send><![CDATA[
    NOTIFY [$target] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Route:[$route]
    Max-Forwards: 70
    From:[$to];tag=n[call_number]
    To:[$from]
    Call-ID: [call_id]
    CSeq: 1 NOTIFY
    Contact: <sip:[local_ip]:[local_port];transport=[transport]>
    Event: xcap-diff
    Subscription-State: active;expires=600
    Content-Type: application/xcap-diff+xml
    Content-Length: [len]

    <xcap-diff xmlns="urn:ietf:params:xml:ns:xcap-diff" xcap-root="[xcap_root]"><document sel="[sel]" new-etag="[etag]"/></xcap-diff>
  ]]></send>
  <!-- SIPp aborts a call if an answer comes while it still has something to send. -->
  <recv response="200" timeout="5000"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    Via:[$via]
    Record-Route:[$route]
    From:[$from]
    To:[$to];tag=n[call_number]
    Call-ID: [call_id]
    CSeq: 1 SUBSCRIBE
    Contact: <sip:[local_ip]:[local_port];transport=[transport]>
    Expires: 600
    Content-Length: 0

  ]]></send>
</scenario>
