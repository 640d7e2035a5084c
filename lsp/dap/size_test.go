package dap_test

import (
	"strings"
	"testing"
)

func TestALargeMessageIsAnswered(t *testing.T) {
	c := connect(t, nil)
	c.call("initialize", object{"adapterID": "bibls", "clientName": strings.Repeat("x", 5<<20)})
	c.await("initialized")
}
