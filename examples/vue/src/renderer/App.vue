<script setup lang="ts">
import { describeProblem } from 'dingtalk-signin/problems';
import { DingTalkQrCode, useDingTalkSignIn } from 'dingtalk-signin/vue';

const { isSignedIn, problem, signIn, signOut, dismissProblem } = useDingTalkSignIn();
</script>

<template>
  <main v-if="isSignedIn">
    <h1>已登录</h1>
    <button @click="signOut">退出登录</button>
  </main>
  <main v-else-if="problem?.remoteCode === '1002000005'">
    <h1>请先绑定账号</h1>
    <p role="alert">{{ problem.detail }}</p>
    <button @click="dismissProblem">返回</button>
  </main>
  <main v-else>
    <DingTalkQrCode />
    <button @click="signIn">使用钉钉登录</button>
    <p v-if="problem" role="alert">{{ describeProblem(problem, 'zh-CN') }}</p>
  </main>
</template>

<style>
main {
  display: grid;
  gap: 16px;
  justify-items: center;
  padding: 24px;
  font: 15px/1.6 system-ui;
}
h1,
p {
  margin: 0;
}
h1 {
  font-size: 22px;
  font-weight: 500;
}
button {
  width: 300px;
  padding: 8px;
  font: inherit;
  color: #fff;
  background: #0b57b8;
  border: 0;
  border-radius: 6px;
}
[role='alert'] {
  max-width: 300px;
  color: #b3261e;
}
</style>
