<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Register with IMS AKA, without sec-agree">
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
      Authorization: Digest username="[imsi]@[domain]",realm="[domain]",uri="sip:[domain]",nonce="",response=""
      Content-Length: 0
    ]]>
  </send>
  <recv response="401" auth="true"/>
  <send retrans="500">
    <![CDATA[
      REGISTER sip:[domain] SIP/2.0
      Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:[imsi]@[domain]>;tag=[pid]
      To: <sip:[imsi]@[domain]>
      Call-ID: [call_id]
      CSeq: 2 REGISTER
      Contact: <sip:[imsi]@[local_ip]:[local_port]>;expires=600
      [authentication aka_K=sixteen-octets-K aka_OP=sixteen-octetsOP aka_AMF=0x8000]
      Content-Length: 0
    ]]>
  </send>
  <recv response="200"/>
</scenario>
