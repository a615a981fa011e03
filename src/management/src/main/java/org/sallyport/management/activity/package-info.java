/** What has happened lately, and how the peers stand. */
@NullMarked
package org.sallyport.management.activity;

import org.jspecify.annotations.NullMarked;
