/** The HTTPS listener, through which other machines reach the page and the API. */
@NullMarked
package org.sallyport.management.web;

import org.jspecify.annotations.NullMarked;
