#include "check.h"

#include <iostream>
#include <vector>

std::string context;

namespace {

int failures;
const char* running;

std::vector<Test>& tests() {
  static std::vector<Test> all;
  return all;
}

}  // namespace

bool add_test(Test test) {
  tests().push_back(test);
  return true;
}

void fail(const char* file, int line, const std::string& what) {
  if (++failures <= 500) std::cout << file << ':' << line << ": " << what << " [" << running << ": " << context << "]\n";
}

// With an argument, it runs only the tests whose names hold it.
int main(int count, char** arguments) {
  for (const Test& test : tests()) {
    if (count > 1 && std::string(test.name).find(arguments[1]) == std::string::npos) continue;
    running = test.name;
    context.clear();
    test.body();
  }
  std::cout << tests().size() << " tests, " << failures << " failed checks\n";
  return failures || tests().empty();
}
