package library_test

import (
	"testing"

	"github.com/absvet/absvet/internal/concrete/concretetest"
)

func TestTextAgreesWithCompiledCode(t *testing.T) { concretetest.AgreeOn(t, "testdata/text/*.go") }
