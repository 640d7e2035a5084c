package analysis_test

import (
	"context"
	"fmt"
	"log"

	"bibls/analysis"
)

func ExamplePreview() {
	list, err := analysis.Preview(context.Background(), []string{"../docs/example.bib"},
		analysis.PreviewOptions{Keys: []string{"fujita21", "breton04"}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("style:", list.Style, "messages:", len(list.Messages))
	fmt.Print(list.Content)
	// Output:
	// style: bibls messages: 0
	// [1] Marie-Claire Bréton (2004). A Grammar of Knots, Second edition. Example Press, Lyon.
	// [2] Aiko Fujita and Søren Lund (2021). Sorting Socks in O(n log n) Time. In Ngozi Okafor, ed., Household Algorithms, pp. 14–21. Example Press.
}
