// Package version says which release of ariesdb this is.
package version

// Version is the number of this release.
const Version = "0.1.0"

// Format is the version of the files that this release reads and writes.
const Format = 1
