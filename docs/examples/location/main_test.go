package main

import (
	"log"
	"os"
)

// Neither facility can take both customers. The second customer must be split, since the nearer one holds only 8 of its 10.
func Example() {
	input, feed, err := os.Pipe()
	if err == nil {
		_, err = feed.WriteString("2 2\n12 100\n8 50\n6 10 40\n10 60 20\n")
	}
	if err != nil || feed.Close() != nil {
		log.Fatal(err)
	}
	os.Stdin = input
	main()
	// Output: optimal at cost 188.0000, with these facilities open: [1 1]
}
