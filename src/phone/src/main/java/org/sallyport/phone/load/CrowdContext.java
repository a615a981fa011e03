package org.sallyport.phone.load;

/** What the phones of one crowd share. */
record CrowdContext(
    Population population,
    String domain,
    LoadAccess access,
    PhoneChannels channels,
    ClientTransactions transactions) {}
