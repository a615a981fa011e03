<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Register by Early IMS">
  <send retrans="500">
    <![CDATA[
      REGISTER sip:[domain] SIP/2.0
      Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:[imsi]@[domain]>;tag=[pid]
      To: <sip:[imsi]@[domain]>
      Call-ID: [call_id]
      CSeq: 1 REGISTER
      Contact: <sip:[imsi]@[local_ip]:[local_port]>;expires=600
      Supported: path
      Content-Length: 0
    ]]>
  </send>
  <recv response="200"/>
</scenario>
