// Package version says which release of ariesdb this is.
package version

// Version is the number of this release.
const Version = "0.1.0"
