<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Send a message of the server's own">
  <send retrans="500">
    <![CDATA[
      MESSAGE [callee] SIP/2.0
      Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:smsc@lab.test>;tag=[pid]
      To: <[callee]>
      P-Asserted-Identity: <sip:smsc@lab.test>
      Call-ID: [call_id]
      CSeq: 1 MESSAGE
      Content-Type: text/plain
      Content-Length: [len]

      from the centre
    ]]>
  </send>
  <recv response="200"/>
</scenario>
