<?xml version="1.0" encoding="UTF-8"?>
<DiameterPeer FQDN="kamailio-@ROLE@.@DOMAIN@" Realm="@DOMAIN@" Vendor_Id="10415" Product_Name="cdp"
    AcceptUnknownPeers="0" DropUnknownOnDisconnect="1" Tc="2" Workers="1" QueueLength="16"
    TransactionTimeout="20" SessionsHashSize="16" DefaultAuthSessionTimeout="60"
    MaxAuthSessionTimeout="300">
  <Peer FQDN="hss.@DOMAIN@" Realm="@DOMAIN@" port="3868"/>
  <Auth id="16777216" vendor="10415"/>
  <SupportedVendor vendor="10415"/>
  <DefaultRoute FQDN="hss.@DOMAIN@" metric="10"/>
</DiameterPeer>
