<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Answer a call that leaves the network, take an UPDATE, and hang up">
  <recv request="INVITE" rrs="true">
    <action>
      <ereg regexp="^INVITE tel:[+]4420" search_in="msg" check_it="true" assign_to="seen"/>
      <ereg regexp="sip:" search_in="hdr" header="P-Asserted-Identity:" check_it="true" assign_to="seen"/>
      <ereg regexp="P-Charging-Vector" search_in="msg" check_it_inverse="true" assign_to="seen"/>
      <ereg regexp=".*" search_in="hdr" header="From:" check_it="true" assign_to="caller"/>
      <ereg regexp=".*" search_in="hdr" header="To:" check_it="true" assign_to="callee"/>
    </action>
  </recv>
  <send retrans="500">
    <![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:];tag=[pid]
      [last_Call-ID:]
      [last_CSeq:]
      [last_Record-Route:]
      Contact: <sip:gateway@[local_ip]:[local_port]>
      Content-Type: application/sdp
      Content-Length: [len]

      v=0
      o=- 1 1 IN IP4 [local_ip]
      s=-
      c=IN IP4 [local_ip]
      t=0 0
      m=audio [media_port] RTP/AVP 0
    ]]>
  </send>
  <recv request="ACK"/>
  <recv request="UPDATE"/>
  <send>
    <![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:]
      [last_Call-ID:]
      [last_CSeq:]
      Content-Length: 0
    ]]>
  </send>
  <send retrans="500">
    <![CDATA[
      BYE [next_url] SIP/2.0
      Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
      [routes]
      Max-Forwards: 70
      From: [$callee];tag=[pid]
      To: [$caller]
      [last_Call-ID:]
      CSeq: 1 BYE
      Content-Length: 0
    ]]>
  </send>
  <recv response="200"/>
  <Reference variables="seen"/>
</scenario>
