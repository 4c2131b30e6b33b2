// Package commandtest runs colgen for the tests of its packages, in the test's process or in one of its own.
package commandtest
