// Package transfer moves rows between tables and files: CSV in both
// directions, and SQL dumps that other databases can load.
package transfer
