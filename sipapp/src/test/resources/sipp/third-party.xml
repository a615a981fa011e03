<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Hear of a registration">
  <recv request="REGISTER">
    <action>
      <ereg regexp="^ *[1-9]" search_in="hdr" header="Expires:" check_it="true" assign_to="seen"/>
      <ereg regexp="service-info.gold" search_in="msg" check_it="true" assign_to="seen"/>
      <ereg regexp="Authorization: Digest username=" search_in="msg" check_it="true" assign_to="seen"/>
    </action>
  </recv>
  <send>
    <![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:];tag=[pid]
      [last_Call-ID:]
      [last_CSeq:]
      Content-Length: 0
    ]]>
  </send>
  <Reference variables="seen"/>
</scenario>
