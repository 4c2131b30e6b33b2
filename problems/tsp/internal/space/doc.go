// Package space gives the cost of travel between cities, and finds a city's near neighbours.
//
// Cities given by coordinates need no table of distances. They are embedded in three dimensions, where a k-d tree
// puts them in boxes, and Floor bounds the cost from a city to everything in a box.
package space
