# The program that runs the firmware on a simulated chip. From the repository's root:
#     make -f tests/simavr/simavr.mk simavr-rig

SIMAVR_SOURCES := $(wildcard tests/simavr/*.cpp)
SIMAVR_OBJECTS := $(SIMAVR_SOURCES:tests/simavr/%.cpp=build/simavr/%.o)
SIMAVR_FLAGS := -std=c++17 -O1 -Wall -Wextra -Werror -isystem /usr/include/simavr

.PHONY: simavr-rig
simavr-rig: build/simavr/rig

# Linked under another name first, so that a test never starts half a program.
build/simavr/rig: $(SIMAVR_OBJECTS)
	$(CXX) $^ -Wl,-Bstatic -lsimavr -Wl,-Bdynamic -lelf -o $@.new
	mv $@.new $@

build/simavr/%.o: tests/simavr/%.cpp $(wildcard tests/simavr/*.h) tests/simavr/simavr.mk
	@mkdir -p $(@D)
	$(CXX) $(SIMAVR_FLAGS) -c $< -o $@

# The same rig round the firmware's sources, compiled for this machine.
NATIVE := build/simavr/native
NATIVE_SOURCES := tests/simavr/native/chip.cpp $(wildcard firmware/lib/*/*.cpp)
NATIVE_OBJECTS := $(NATIVE_SOURCES:%.cpp=$(NATIVE)/%.o) $(filter-out %/chip.o,$(SIMAVR_OBJECTS))
NATIVE_HEADERS := $(wildcard firmware/lib/*/*.h firmware/src/* tests/simavr/*.h tests/simavr/native/*.h)
EMPTY_HEADERS := $(addprefix $(NATIVE)/,avr/eeprom.h avr/sleep.h avr/wdt.h util/atomic.h)
NATIVE_INCLUDES := $(addprefix -I,$(NATIVE) tests/simavr/native $(wildcard firmware/lib/*))

.PHONY: native-rig
native-rig: $(NATIVE)/rig

$(NATIVE)/rig: $(NATIVE_OBJECTS)
	$(CXX) $^ -o $@.new
	mv $@.new $@

$(NATIVE)/%.o: %.cpp $(NATIVE_HEADERS) | $(EMPTY_HEADERS)
	@mkdir -p $(@D)
	$(CXX) $(SIMAVR_FLAGS) $(NATIVE_INCLUDES) -c $< -o $@

# Arduino.h there has all that these would.
$(EMPTY_HEADERS):
	@mkdir -p $(@D)
	touch $@
