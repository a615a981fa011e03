<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Send a message back with another text, as a back-to-back server">
  <recv request="MESSAGE">
    <action>
      <ereg regexp="sip:odi[^>]*" search_in="msg" check_it="true" assign_to="back"/>
      <ereg regexp="^MESSAGE ([^ ]*)" search_in="msg" check_it="true" assign_to="seen,target"/>
      <ereg regexp="sescase=orig;regstate=reg" search_in="hdr" header="P-Served-User:" check_it="true" assign_to="seen"/>
      <ereg regexp=".*" search_in="hdr" header="P-Asserted-Identity:" check_it="true" assign_to="caller"/>
    </action>
  </recv>
  <send>
    <![CDATA[
      SIP/2.0 202 Accepted
      [last_Via:]
      [last_From:]
      [last_To:];tag=[pid]
      [last_Call-ID:]
      [last_CSeq:]
      Content-Length: 0
    ]]>
  </send>
  <send retrans="500">
    <![CDATA[
      MESSAGE [$target] SIP/2.0
      Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
      Route: <[$back]>
      Max-Forwards: 70
      From: <sip:relay@lab.test>;tag=[pid]
      To: <[$target]>
      P-Asserted-Identity: [$caller]
      Call-ID: second///[call_id]
      CSeq: 1 MESSAGE
      Content-Type: text/plain
      Content-Length: [len]

      relayed
    ]]>
  </send>
  <recv response="200"/>
  <Reference variables="seen"/>
</scenario>
