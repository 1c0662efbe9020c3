<script setup lang="ts">
import { describeProblem } from 'dingtalk-signin/problems';
import { DingTalkQrCode, useDingTalkSignIn } from 'dingtalk-signin/vue';

const { result, problem, signIn, signOut } = useDingTalkSignIn<{ token: string; name: string }>();
</script>

<template>
  <main v-if="result">
    <h1>你好，{{ result.name }}</h1>
    <button @click="signOut">退出登录</button>
  </main>
  <main v-else>
    <h1>登录青山助手</h1>
    <DingTalkQrCode />
    <button @click="signIn">使用钉钉账号登录</button>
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
