// Package pathcode is the form of the payload in which a column of pricing.ResourcePaths holds its nodes.
package pathcode
