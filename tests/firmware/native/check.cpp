#include "check.h"

#include <iostream>
#include <vector>

std::string context;

namespace {

int failures;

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
  if (++failures <= 500) std::cout << file << ':' << line << ": " << what << " [" << context << "]\n";
}

// With an argument, it runs only the tests whose names hold it.
int main(int count, char** arguments) {
  for (const Test& test : tests()) {
    if (count > 1 && std::string(test.name).find(arguments[1]) == std::string::npos) continue;
    context = test.name;
    test.body();
  }
  std::cout << tests().size() << " tests, " << failures << " failed checks\n";
  return failures || tests().empty();
}
