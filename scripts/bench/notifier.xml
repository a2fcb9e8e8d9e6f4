<?xml version="1.0" encoding="UTF-8"?>
<!-- Accepts every SUBSCRIBE, and sends one NOTIFY. -->
<scenario name="xcap-diff notifier">
  <recv request="SUBSCRIBE">
    <action>
      <ereg regexp="sip:[^>]*" search_in="hdr" header="Contact:" assign_to="target"/>
      <ereg regexp=".*" search_in="hdr" header="From:" assign_to="from"/>
      <ereg regexp=".*" search_in="hdr" header="To:" assign_to="to"/>
      <ereg regexp=".*" search_in="hdr" header="Via:" assign_to="via"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    Via:[$via]
    From:[$from]
    To:[$to];tag=n
    Call-ID: [call_id]
    CSeq: 1 SUBSCRIBE
    Contact: <sip:[local_ip]:[local_port];transport=[transport]>
    Expires: 600
    Content-Length: 0

  ]]></send>
  <send retrans="500"><![CDATA[
    NOTIFY [$target] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From:[$to];tag=n
    To:[$from]
    Call-ID: [call_id]
    CSeq: 1 NOTIFY
    Contact: <sip:[local_ip]:[local_port];transport=[transport]>
    Event: xcap-diff
    Subscription-State: active;expires=600
    Content-Type: application/xcap-diff+xml
    Content-Length: [len]

    <xcap-diff xmlns="urn:ietf:params:xml:ns:xcap-diff" xcap-root="http://127.0.0.1/xcap-root/"><document sel="org.3gpp.mcptt.service-config/global/service-config.xml" new-etag="e1"/></xcap-diff>
  ]]></send>
  <recv response="200" timeout="5000"/>
</scenario>
