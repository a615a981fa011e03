/** Reads pcap and pcapng files as a stream of frames. */
@NullMarked
package org.sallyport.capture.file;

import org.jspecify.annotations.NullMarked;
