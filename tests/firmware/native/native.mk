# The firmware's logic, built for this machine. From the repository's root:
#     make -f tests/firmware/native/native.mk native

OUT := build/native
HERE := tests/firmware/native
LIBRARY := $(wildcard firmware/lib/*/*.cpp)
HEADERS := $(wildcard firmware/lib/*/*.h $(HERE)/*.h) $(HERE)/native.mk
FLAGS := -std=c++11 -Wall -Wextra -Wshadow -Werror $(addprefix -I,$(wildcard firmware/lib/*))
SANITIZE := -Og -fsanitize=address,undefined -fno-sanitize-recover=all
LOGIC := $(filter-out %/journal.cpp,$(LIBRARY))
UNITS := $(addprefix $(HERE)/,check.cpp bench.cpp counting.cpp marks.cpp supervising.cpp storing.cpp temperatures.cpp \
    tracking.cpp starting.cpp)

.PHONY: native
native: $(OUT)/units $(OUT)/console $(OUT)/endurance

$(OUT)/units: $(patsubst %.cpp,$(OUT)/%.o,$(UNITS) $(LIBRARY))
	$(CXX) $(SANITIZE) $^ -o $@

$(OUT)/console: $(patsubst %.cpp,$(OUT)/%.o,$(HERE)/console.cpp $(LOGIC))
	$(CXX) $(SANITIZE) $^ -o $@

# Without the sanitizers, under which it would take minutes.
$(OUT)/endurance: $(HERE)/endurance.cpp $(HERE)/check.cpp $(LOGIC) $(HEADERS)
	@mkdir -p $(@D)
	$(CXX) $(FLAGS) -O2 -flto $(filter %.cpp,$^) -o $@

$(OUT)/%.o: %.cpp $(HEADERS)
	@mkdir -p $(@D)
	$(CXX) $(FLAGS) $(SANITIZE) -c $< -o $@
